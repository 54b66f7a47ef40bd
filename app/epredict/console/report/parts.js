// An evaluation's figures for each group, or for each true label.

import { shareBar } from "../charts/share-bar.js";
import { count } from "../ui/format.js";
import { card } from "../ui/page.js";
import { pagedTable, pagesOf } from "../ui/paged-table.js";
import { numberColumn } from "../ui/table.js";

const ABOUT = {
  Group:
    "Predict's promise covers each group, but Decide's does not. On few rows, the figures are noisy.",
  "True label":
    "Predict's promise covers each label on its own only if the label column is a group.",
};

/** `columns` follow those that sets and intervals share. */
export async function partsCard(noun, parts, columns) {
  if (!parts.length) return null;
  const { node } = await pagedTable({
    caption: `Figures by ${noun.toLowerCase()}`,
    columns: [
      { title: noun, cell: (part) => part.name },
      numberColumn("Rows", (part) => count(part.count)),
      numberColumn("Coverage", (part) => shareBar(part.coverage)),
      ...columns,
    ],
    load: pagesOf(parts),
  });
  node.classList.add("parts");
  return card(`By ${noun.toLowerCase()}`, ABOUT[noun], node);
}
