// Which columns the predictor leans on.

import { shareBar } from "../charts/share-bar.js";
import { card } from "../ui/page.js";
import { pagedTable, pagesOf } from "../ui/paged-table.js";
import { numberColumn } from "../ui/table.js";

/** @import { Predictor, Schemas } from "../api/types.js" */
/** @typedef {Schemas["ColumnImportance"]} Importance */

const ABOUT =
  "How much worse it did on the held-out rows with each column shuffled. Will the first ones be " +
  "known when you need an answer? Columns that can stand in for each other may each look unimportant.";

/** @param {Predictor} predictor */
export async function importanceCard({ evaluation }) {
  if (!evaluation?.importance?.length) return null;
  const { node } = await pagedTable({
    caption: "Importance",
    columns: [
      { title: "Column", cell: (/** @type {Importance} */ one) => one.column },
      numberColumn("Share of the importance", (/** @type {Importance} */ one) =>
        shareBar(one.share),
      ),
    ],
    load: pagesOf(evaluation.importance.toSorted((a, b) => b.share - a.share)),
    empty: null,
    pageSize: 6,
  });
  return card("What it leans on", ABOUT, node);
}
