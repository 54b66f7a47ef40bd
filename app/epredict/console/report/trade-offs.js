// What other error levels and other rules would give.

import { lineChart } from "../charts/line-chart.js";
import { linearScale } from "../charts/scales.js";
import { assumption, noPromiseOfItsOwn } from "../predictors/promise.js";
import { RULES, ruleTitle, usualRule } from "../predictors/rules.js";
import { el } from "../ui/dom.js";
import { decimal, percent, quantity, share } from "../ui/format.js";
import { badge } from "../ui/notices.js";
import { card, disclosure, explanation, facts } from "../ui/page.js";
import { numberColumn, table } from "../ui/table.js";
import { guessingError, wrongShare } from "./verdict.js";

const HEADROOM = 1.15;
const TO_SETTLE =
  "Decide, which the verdict uses, limits the average error among the rows that it settles.";

const levelAxis = (highest) => ({
  title: "Error that you allow",
  scale: linearScale(0, highest),
  format: percent,
});

export function settledChart(tradeOffs) {
  const { selection, case_count: cases } = tradeOffs;
  const trace = (levels, figure) => levels.map((one) => [one.false_discovery_rate, figure(one)]);
  const [highest, guess] = [selection.at(-1).false_discovery_rate, guessingError(tradeOffs)];
  const settling = selection.filter((one) => one.accepted_count);
  return lineChart({
    description: "The share of cases settled, and of those that were wrong, at each error level",
    x: levelAxis(highest),
    y: { scale: linearScale(0, 1), format: percent },
    series: [
      {
        name: "Settled alone",
        tone: "main",
        points: trace(selection, (one) => one.accepted_count / cases),
      },
      { name: "Wrong, of those settled", tone: "danger", points: trace(settling, wrongShare) },
      {
        name: "Wrong, if always guessing",
        tone: "reference",
        points: [0, highest].map((at) => [at, guess]),
      },
    ],
  });
}

/** The figures behind either chart. */
export function chartNumbers({ selection, case_count: cases, levels }) {
  const columns = selection
    ? [
        { title: "Error allowed", cell: (one) => percent(one.false_discovery_rate) },
        numberColumn("Settled alone", (one) => share(one.accepted_count / cases)),
        numberColumn("Wrong, of those", (one) => share(one.accepted_count ? wrongShare(one) : null)),
      ]
    : [
        { title: "Error allowed", cell: (one) => percent(one.epsilon) },
        numberColumn("Typical width", (one) => quantity(one.median_width)),
        numberColumn("Held the true value", (one) => share(one.coverage)),
      ];
  const caption = "The chart's numbers";
  return disclosure(caption, table({ caption, columns, rows: selection ?? levels }));
}

export function widthChart({ levels, label_spread: spread }, epsilon) {
  const bounded = levels.filter((one) => one.median_width !== null && one.unbounded_share < 0.5);
  if (!bounded.length) return null;
  const points = bounded.map((one) => [one.epsilon, one.median_width]);
  const highest = Math.max(spread, ...points.map(([, width]) => width));
  return lineChart({
    description: "The typical width of a range at each error level",
    x: levelAxis(levels.at(-1).epsilon),
    y: { scale: linearScale(0, HEADROOM * highest || 1), format: quantity },
    series: [
      { name: `Typical width, by the ${ruleTitle(levels[0].set_rule).toLowerCase()} rule`, tone: "main", points },
      { name: "With no predictor", tone: "bound", dot: [epsilon, spread] },
    ],
  });
}

export function rulesCard({ trade_offs: { rules }, epsilon }, predictor) {
  const usual = usualRule(predictor);
  const isOfSets = "set_sizes" in rules[0];
  const column = (figures) => {
    const { title, about } = RULES[figures.set_rule];
    const mark = figures.set_rule === usual && [" ", badge("good", "Suggested")];
    const entries = (isOfSets ? setFacts : intervalFacts)(figures);
    return el(
      "div.inset.stack",
      el("div", el("h3", title, mark), el("p.hint", about)),
      facts(entries),
    );
  };
  const answer = isOfSets ? "a set of labels" : "a range";
  return card(
    rules.length > 1 ? "The three rules" : "The rule",
    `Predict gives each row ${answer}. On average over all rows, at least ${percent(1 - epsilon)} ` +
      `hold the truth, if ${assumption(predictor)}.`,
    el("div.columns.thirds", rules.map(column)),
    el("p.hint", noPromiseOfItsOwn(predictor), isOfSets && ` ${TO_SETTLE}`),
    rules.length === 1 && el("p.hint", "The tighter rules do not hold within weighted groups."),
    explanation(
      "Their names in the API",
      "As set_rule, cautious is bb, after Balinsky and Balinsky: it keeps what has an e-value " +
        "under 1 divided by the error level. Tight is conformal, and tightest is conformal_randomized.",
    ),
  );
}

function setFacts({ coverage, mean_set_size: size, set_sizes: sizes }) {
  const rows = sizes.reduce((sum, amount) => sum + amount);
  return [
    ["One label left", share(sizes[1] / rows)],
    ["Labels per set", decimal(size)],
    ["Held the true label", share(coverage)],
  ];
}

function intervalFacts({ coverage, median_width: width, unbounded_share: unbounded }) {
  return [
    ["Typical width", quantity(width)],
    ["With no limit", unbounded ? share(unbounded) : null],
    ["Held the true value", share(coverage)],
  ];
}
