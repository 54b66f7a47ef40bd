// How often the truth had an e-value over each threshold, against the limit that is promised.

import { lineChart } from "../charts/line-chart.js";
import { linearScale, logScale } from "../charts/scales.js";
import { compact, percent } from "../ui/format.js";
import { card } from "../ui/page.js";

const LARGEST_THRESHOLD = 100;

export function errorCurveCard({ error_curve: curve }) {
  const highest = Math.max(0.3, curve.find(({ alpha }) => alpha >= 1)?.error_rate ?? 0);
  const thresholds = Array.from({ length: 61 }, (_, at) => LARGEST_THRESHOLD ** (at / 60));
  const observed = curve.map(({ alpha, error_rate: rate }) => [alpha, rate]);
  const chart = lineChart({
    description: "Error curve: the share of true answers ruled out at each threshold",
    x: {
      title: "E-value that rules an answer out",
      scale: logScale(1, LARGEST_THRESHOLD),
      format: compact,
    },
    y: { scale: linearScale(0, highest), format: percent },
    series: [
      { name: "True answers ruled out", tone: "main", points: asSteps(observed) },
      {
        name: "The most to expect",
        tone: "bound",
        points: thresholds.map((at) => [at, 1 / at]),
      },
    ],
  });
  const about =
    "An e-value is the evidence against an answer. Where the promise holds, the true one reaches " +
    "20 at most once in 20, on average.";
  return card("Error curve", about, chart);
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
