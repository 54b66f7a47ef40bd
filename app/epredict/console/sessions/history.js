// The charts of a session's history.

import { lineChart } from "../charts/line-chart.js";
import { linearScale, logScale } from "../charts/scales.js";
import { compact, magnitude, percent } from "../ui/format.js";
import { card } from "../ui/page.js";

const HEADROOM = 1.15;

const trace = (history, figure) => history.map((point) => [point.count, figure(point)]);
const level = (session, value) => [
  [0, value],
  [lastCount(session), value],
];
const heights = (points) => points.map(([, height]) => height);
const lastCount = (session) => Math.max(session.count, 5);

/** The first few averages swing widely, and would flatten the rest if they set the scale. */
const settledPeak = (points) => Math.max(...heights(points.slice(Math.floor(points.length / 10))));

function historyCard(session, { title, about, low = 0, high, scale, format = compact, series }) {
  const x = {
    title: "True labels so far",
    scale: linearScale(0, lastCount(session), 1),
    format: compact,
  };
  const y = { scale: scale ?? linearScale(low, high * HEADROOM, low < 0 ? 1 : 0), format };
  return card(title, about, lineChart({ description: `Chart: ${title}`, x, y, series }));
}

export function errorCard(session, history) {
  const points = trace(history, (point) => point.error_rate);
  return historyCard(session, {
    title: "Misses",
    about: "The share of answers so far that ruled out the truth.",
    high: Math.max(2 * session.epsilon, settledPeak(points)),
    format: percent,
    series: [
      { name: "Share that missed", tone: "main", points },
      { name: "Error level", tone: "bound", points: level(session, session.epsilon) },
    ],
  });
}

export function thresholdCard(session, history) {
  // Each step has the bar that it was issued under, which late labels may since have moved.
  const issued = trace(history, (point) => point.set_threshold);
  const points = [...issued, [session.count, session.threshold]];
  const usual = 1 / session.epsilon;
  const powers = [usual, ...heights(points)].filter((value) => value > 0).map(Math.log10);
  const low = Math.floor(Math.min(...powers) - 0.01);
  const high = Math.ceil(Math.max(...powers) + 0.01);
  return historyCard(session, {
    title: "The adaptive bar",
    about:
      "The e-value that rules an answer out. A miss raises it, and each hit lowers it a little.",
    scale: logScale(10 ** low, 10 ** high),
    series: [
      { name: "The bar", tone: "main", points },
      { name: "That of the cautious rule", tone: "reference", points: level(session, usual) },
    ],
  });
}

export function averageCard(session, history) {
  const points = trace(history, (point) => point.average);
  return historyCard(session, {
    title: "Running average",
    about:
      "It should settle near 1 or below. One surprising row can lift it for a long time, so it is no alarm.",
    high: Math.max(2, settledPeak(points)),
    series: [
      { name: "Average e-value", tone: "main", points },
      { name: "E-value of 1", tone: "reference", points: level(session, 1) },
    ],
  });
}

export function cappedCard(session, history) {
  const points = trace(history, (point) => point.capped_average);
  return historyCard(session, {
    title: "Capped average and its bound",
    about:
      `E-values cut to ${magnitude(session.cap)}. On the terms above, and at one count fixed in ` +
      `advance, luck takes it over the bound with a chance of at most ${percent(session.delta)}.`,
    high: Math.max(1.5 * session.bounds.chernoff, settledPeak(points)),
    series: [
      { name: "Capped average", tone: "main", points },
      {
        name: "Bound",
        tone: "bound",
        points: trace(history, (point) => point.bounds.chernoff),
      },
    ],
  });
}

export function driftCard(session, history) {
  const points = trace(history, (point) => point.log10_martingale);
  const alarmLevel = -Math.log10(session.delta);
  return historyCard(session, {
    title: "Evidence of drift",
    about: `In powers of ten. On the terms above, the chance that the alarm ever rings is at most ${percent(session.delta)}.`,
    low: Math.floor(Math.min(-1, ...heights(points))),
    high: Math.max(alarmLevel + 0.5, ...heights(points)),
    series: [
      { name: "Evidence", tone: "main", points },
      { name: "Alarm level", tone: "danger", points: level(session, alarmLevel) },
    ],
  });
}
