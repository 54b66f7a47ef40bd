// What a table of results shows when the answer is a number.

import { calls } from "../api/calls.js";
import { send } from "../api/client.js";
import { carriedCells, carriedColumns } from "../answers/carried.js";
import { intervalBar } from "../charts/interval-bar.js";
import { linearScale } from "../charts/scales.js";
import { intervalText, quantity } from "../ui/format.js";
import { badge } from "../ui/notices.js";

const VALUES_A_PAGE = 500_000;
const MOST_ROWS_A_PAGE = 10_000;

export const holds = ([low, high], value) =>
  (low ?? -Infinity) <= value && value <= (high ?? Infinity);

const widthOf = ({ interval: [low, high] }) => (high ?? Infinity) - (low ?? -Infinity);
const isMissed = ({ interval, truth }) => truth !== null && !holds(interval, truth);
const isHeld = ({ interval, truth }) => truth !== null && holds(interval, truth);

export async function intervalColumns(predictor, dataset) {
  const truths = await trueValues(dataset, predictor.label_column);
  const carried = carriedColumns(dataset, predictor).filter(
    (name) => name !== predictor.label_column,
  );
  const numbers = (title, key) => ({
    title,
    key,
    cell: (one) => quantity(key(one)),
    numeric: true,
  });
  let scale = null;

  function complete(results) {
    const withTruths = results.map((one) => ({ ...one, truth: truths?.[one.place] ?? null }));
    scale = commonScale(withTruths);
    return withTruths;
  }

  const columns = [
    numbers("Prediction", ({ value }) => value),
    {
      title: "Range",
      key: ({ interval }) => interval[0] ?? -Infinity,
      cell: ({ interval }) => intervalText(interval),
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
    numbers("Width", widthOf),
    ...carriedCells(carried, predictor),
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

/** As the service read them: the file's own spelling may have a decimal comma, or a unit. */
async function trueValues({ id, columns, row_count: rowCount }, label) {
  if (columns.find(({ name }) => name === label)?.type !== "number") return null;
  const size = Math.min(Math.ceil(VALUES_A_PAGE / columns.length), MOST_ROWS_A_PAGE);
  const values = [];
  for (let offset = 0; offset < rowCount; offset += size) {
    for (const row of (await send(calls.rows(id, offset, size))).rows) values.push(row[label]);
  }
  return values;
}
