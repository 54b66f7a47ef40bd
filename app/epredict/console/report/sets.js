// An evaluation of sets in detail.

import { shareBar } from "../charts/share-bar.js";
import { el } from "../ui/dom.js";
import { count, counted, decimal, percent, share } from "../ui/format.js";
import { card, tiles } from "../ui/page.js";
import { pagedTable, pagesOf } from "../ui/paged-table.js";
import { numberColumn } from "../ui/table.js";
import { errorCurveCard } from "./error-curve.js";
import { partsCard } from "./parts.js";

const PART_COLUMNS = [
  numberColumn("Labels per set", (part) => decimal(part.mean_set_size)),
  numberColumn("Accuracy", (part) => share(part.accuracy)),
  numberColumn("Mean e-value", (part) => decimal(part.mean_e_value)),
];

export async function setDetails(evaluation) {
  return [
    mainFigures(evaluation),
    await partsCard("Group", evaluation.groups, PART_COLUMNS),
    await partsCard("True label", evaluation.labels, PART_COLUMNS),
    el("div.columns.leaning", errorCurveCard(evaluation), await setSizesCard(evaluation)),
  ];
}

function mainFigures({ coverage, epsilon, mean_set_size: size, accuracy, mean_e_value: mean }) {
  return tiles([
    [
      "Coverage",
      share(coverage),
      `Sets that held the true label. The aim is ${percent(1 - epsilon)} or more.`,
    ],
    ["Labels per set", decimal(size), "On average. Nearer 1 is more useful."],
    ["Accuracy", share(accuracy), "Rows whose best label was the true one."],
    ["Mean e-value", decimal(mean), "Of the true label. Expect 1 or less, but it is noisy."],
  ]);
}

async function setSizesCard({ set_sizes: sizes, row_count: total }) {
  const seen = sizes.map((rows, size) => ({ size, rows })).filter(({ rows }) => rows > 0);
  const { node } = await pagedTable({
    caption: "Set sizes",
    columns: [
      { title: "Set", cell: ({ size }) => (size ? counted(size, "label") : "Empty") },
      numberColumn("Rows", ({ rows }) => count(rows)),
      numberColumn("Share", ({ rows }) => shareBar(rows / total)),
    ],
    load: pagesOf(seen),
    pageSize: 7,
  });
  return card("Set sizes", "How many labels were left.", node);
}
