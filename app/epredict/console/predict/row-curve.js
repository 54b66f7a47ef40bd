// One row's range, and its e-value as a curve over the values that the answer might take.

import { calls } from "../api/calls.js";
import { send } from "../api/client.js";
import { lineChart } from "../charts/line-chart.js";
import { linearScale, logScale } from "../charts/scales.js";
import { el } from "../ui/dom.js";
import { compact, fineEnoughFor, intervalText, magnitude } from "../ui/format.js";
import { notice } from "../ui/notices.js";
import { explanation } from "../ui/page.js";
import { answerBox, howToRead } from "./row-evidence.js";

const STEPS = 160;
const LOWEST_E_VALUE = 0.01;
// In widths of the range, on each side of the prediction: enough to see the curve pass the bar.
const REACH = 1.25;
const READ_OTHERWISE =
  "The curve cannot be drawn, since a column of this file was read as another type than in " +
  "training. Set its type on the dataset's page, or type the row in.";

export async function rowCurve(predictor, result, { epsilon, set_rule: rule }, row) {
  const { value, interval, truth = null } = result;
  const [from, to] = extent(predictor, result);
  const grid = Array.from({ length: STEPS + 1 }, (_, at) => from + ((to - from) * at) / STEPS);
  const candidates = [...grid, truth ?? value];
  const [curve] = (await send(calls.predict(predictor.id, { rows: [row], candidates })))
    .predictions;
  const format = fineEnoughFor(interval, truth);
  const summary = answerBox([
    ["Prediction", el("span.figure", format(value))],
    ["Range", el("span.figure", intervalText(interval, truth))],
    truth !== null && ["True value", el("span.figure", format(truth))],
  ]);
  if (Math.abs(curve.value - value) > (to - from) / STEPS)
    return [summary, notice("warning", READ_OTHERWISE)];
  const heights = curve.e_values.map((eValue) => Math.max(eValue, LOWEST_E_VALUE));
  const highest = 10 ** Math.ceil(Math.log10(Math.max(1.5 / epsilon, heights.at(-1))));
  const chart = lineChart({
    description: "The evidence against each value that the answer might take",
    x: { title: predictor.label_column, scale: linearScale(from, to), format: fineEnoughFor([from, to]) },
    y: { scale: logScale(LOWEST_E_VALUE, highest), format: compact },
    series: [
      {
        name: "Evidence against the value",
        tone: "main",
        points: grid.map((at, place) => [at, heights[place]]),
      },
      {
        name: `E-value of ${magnitude(1 / epsilon)}`,
        tone: "bound",
        points: [from, to].map((at) => [at, 1 / epsilon]),
      },
      { name: "The range", tone: "band", span: [interval[0] ?? from, interval[1] ?? to] },
      truth !== null && { name: "True value", tone: "threshold", dot: [truth, heights.at(-1)] },
    ],
  });
  return [summary, chart, explanation("How to read this", howToRead(predictor, epsilon, rule))];
}

function extent({ evaluation }, { value, interval: [low, high], truth }) {
  const width = low === null || high === null ? 0 : high - low;
  const reach = REACH * (width || evaluation?.trade_offs?.label_spread || Math.abs(value) || 1);
  const margin = reach / 10;
  return [
    Math.min(value - reach, (truth ?? value) - margin),
    Math.max(value + reach, (truth ?? value) + margin),
  ];
}
