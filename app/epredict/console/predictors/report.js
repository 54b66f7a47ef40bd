// An evaluation: its main figures, its error curve, and the figures by label and by group.

import { lineChart } from "../charts/line-chart.js";
import { linearScale, logScale } from "../charts/scales.js";
import { shareBar } from "../charts/share-bar.js";
import { el } from "../ui/dom.js";
import { compact, count, counted, decimal, percent, share } from "../ui/format.js";
import { card, tiles } from "../ui/page.js";
import { pagedTable, pagesOf } from "../ui/paged-table.js";
import { numberColumn } from "../ui/table.js";

const LARGEST_THRESHOLD = 100;

export async function report(evaluation) {
  const { labels, groups, guarantee } = evaluation;
  const byLabel = "The promise covers each label on its own only if the label column is a group.";
  const byGroup = "The promise covers each group. On few rows, its figures are noisy.";
  return [
    mainFigures(evaluation),
    el(
      "p.hint",
      guarantee,
      " Exchangeable means that no ordering of the rows is likelier than another.",
    ),
    el("div.columns.leaning", errorCurveCard(evaluation), await setSizesCard(evaluation)),
    groups.length > 0 && card("By group", byGroup, await partsTable("Group", groups)),
    card("By true label", byLabel, await partsTable("Label", labels)),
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
    ["Mean e-value", decimal(mean), "Of the true label. At most 1 in expectation, but noisy."],
  ]);
}

function errorCurveCard({ error_curve: curve }) {
  const highest = Math.max(0.3, curve.find(({ alpha }) => alpha >= 1)?.error_rate ?? 0);
  const thresholds = Array.from({ length: 61 }, (_, at) => LARGEST_THRESHOLD ** (at / 60));
  const observed = curve.map(({ alpha, error_rate: rate }) => [alpha, rate]);
  const chart = lineChart({
    description: "Error curve: the share of true labels ruled out at each threshold",
    x: {
      title: "Threshold: e-value that rules a label out",
      scale: logScale(1, LARGEST_THRESHOLD),
      format: compact,
    },
    y: { scale: linearScale(0, highest), format: percent },
    series: [
      { name: "True labels ruled out", tone: "main", points: asSteps(observed) },
      {
        name: "Limit on the expected rate: 1 / threshold",
        tone: "bound",
        points: thresholds.map((at) => [at, 1 / at]),
      },
    ],
  });
  return card("Error curve", "How often the true label was ruled out, for each threshold.", chart);
}

/** A point's rate is that of e ≥ alpha, so it holds from the point before up to its own alpha. */
function asSteps(points) {
  const steps = points.flatMap(([alpha, rate], at) => [
    [points[at - 1]?.[0] ?? 0, rate],
    [alpha, rate],
  ]);
  const last = points.at(-1)?.[0] ?? 0;
  return [...steps, [last, 0], [Math.max(last, LARGEST_THRESHOLD), 0]];
}

async function setSizesCard({ set_sizes: sizes, row_count: total, epsilon }) {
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
  return card("Set sizes", `How many labels remained at ε = ${epsilon}.`, node);
}

async function partsTable(noun, parts) {
  const { node } = await pagedTable({
    caption: `Figures by ${noun.toLowerCase()}`,
    columns: [
      { title: noun, cell: (part) => part.name },
      numberColumn("Rows", (part) => count(part.count)),
      numberColumn("Coverage", (part) => shareBar(part.coverage)),
      numberColumn("Labels per set", (part) => decimal(part.mean_set_size)),
      numberColumn("Accuracy", (part) => share(part.accuracy)),
      numberColumn("Mean e-value", (part) => decimal(part.mean_e_value)),
    ],
    load: pagesOf(parts),
  });
  return node;
}
