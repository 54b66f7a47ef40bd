// What a table of results shows when the answer is a number.

import { carriedCells, carriedColumns } from "../answers/carried.js";
import { intervalBar } from "../charts/interval-bar.js";
import { linearScale } from "../charts/scales.js";
import { trueLabels } from "../rows/true-labels.js";
import { fineEnoughFor, intervalText, quantity } from "../ui/format.js";
import { badge } from "../ui/notices.js";

export const holds = ([low, high], value) =>
  (low ?? -Infinity) <= value && value <= (high ?? Infinity);

const widthOf = ({ interval: [low, high] }) => (high ?? Infinity) - (low ?? -Infinity);
const isMissed = ({ interval, truth }) => truth !== null && !holds(interval, truth);
const isHeld = ({ interval, truth }) => truth !== null && holds(interval, truth);

export async function intervalColumns(predictor, dataset) {
  const truths = await trueLabels(dataset, predictor);
  const carried = carriedColumns(dataset, predictor);
  const numbers = (title, key, format = (one) => fineEnoughFor(one.interval, one.truth)) => ({
    title,
    key,
    cell: (one) => format(one)(key(one)),
    numeric: true,
  });
  let scale = null;

  function complete(results) {
    const truthAt = (place) => (typeof truths?.[place] === "number" ? truths[place] : null);
    const withTruths = results.map((one) => ({ ...one, truth: truthAt(one.place) }));
    scale = commonScale(withTruths);
    return withTruths;
  }

  const columns = [
    numbers("Prediction", ({ value }) => value),
    {
      title: "Range",
      key: ({ interval }) => interval[0] ?? -Infinity,
      cell: ({ interval, truth }) => intervalText(interval, truth),
    },
    truths && numbers("True value", ({ truth }) => truth),
    {
      title: truths ? "Range and true value" : "Range, drawn",
      cell: (one) => intervalBar(one.interval, one.truth, isMissed(one), scale),
    },
    truths && {
      title: "Outcome",
      key: (one) => (one.truth === null ? null : Number(isHeld(one))),
      cell: outcome,
    },
    numbers("Width", widthOf, () => quantity),
    ...carriedCells(carried),
  ];
  const filters = [
    truths && ["Held the true value", isHeld],
    truths && ["Missed it", isMissed],
    ["With no limit", (one) => widthOf(one) === Infinity],
  ];
  return { columns: columns.filter(Boolean), filters: filters.filter(Boolean), complete };
}

function outcome(result) {
  if (result.truth === null) return null;
  return isHeld(result) ? badge("good", "Held") : badge("bad", "Missed");
}

function commonScale(results) {
  let [low, high] = [Infinity, -Infinity];
  for (const { value, truth, interval } of results) {
    for (const point of [value, truth ?? value, interval[0] ?? value, interval[1] ?? value]) {
      [low, high] = [Math.min(low, point), Math.max(high, point)];
    }
  }
  return linearScale(low, high > low ? high : low + 1);
}
