// A reply from the predictor: one row's evidence, or a table of many from which to open it.

import { calls } from "../api/calls.js";
import { send } from "../api/client.js";
import { downloadForm } from "../answers/download.js";
import { placeColumn, resultsTable, withPlaces } from "../answers/results-table.js";
import { exactPromise } from "../predictors/promise.js";
import { isOfClasses } from "../predictors/settings.js";
import { titleOf } from "../resources.js";
import { openDialog } from "../ui/dialog.js";
import { el, fill } from "../ui/dom.js";
import { button } from "../ui/fields.js";
import { count, counted, magnitude } from "../ui/format.js";
import { loading, problemNotice } from "../ui/notices.js";
import { card } from "../ui/page.js";
import { rowValues } from "../ui/row-values.js";
import { warningNotices, withDoubts } from "../ui/warnings.js";
import { intervalColumns } from "./interval-columns.js";
import { rowCurve } from "./row-curve.js";
import { rowEvidence } from "./row-evidence.js";
import { setColumns } from "./set-columns.js";

export function singleResult(predictor, row) {
  return async (reply) =>
    card(
      "Evidence for your row",
      null,
      warningNotices(withDoubts(predictor, reply)),
      await evidence(predictor, reply, reply.predictions[0], row),
      promiseOf(reply),
    );
}

export async function manyResults(predictor, dataset) {
  const kind = await (isOfClasses(predictor) ? setColumns : intervalColumns)(predictor, dataset);
  const downloadButton = el("button");
  let latest = null;

  function open(result) {
    const body = el("div.stack", loading());
    const details = async () => {
      const [row] = (await send(calls.rows(dataset.id, result.place, 1))).rows;
      const ids = Object.entries(result.ids ?? {}).map(([name, id]) => `${name}: ${id ?? "missing"}`);
      return [
        ids.length > 0 && el("p.clipped", ids.join(" · ")),
        await evidence(predictor, latest, result, row),
        el("h3", "Its values"),
        rowValues(row),
      ];
    };
    details().then(
      (content) => fill(body, content),
      (problem) => fill(body, problemNotice(problem)),
    );
    const content = (close) => el("div.stack", body, el("div.buttons", button("Close", close)));
    openDialog(`Evidence for row ${count(result.place + 1)}`, content, { wide: true });
  }

  const table = await resultsTable({
    columns: [
      placeColumn((result) => button(`Row ${count(result.place + 1)}`, () => open(result), "pick")),
      ...kind.columns,
    ],
    filters: kind.filters,
    onChange: (shown) => fill(downloadButton, `Download ${counted(shown.length, "row")}`),
  });
  const choice = { button: downloadButton, fileName: "predictions.csv", rows: table.places };

  return async (reply, call) => {
    latest = reply;
    await table.show(kind.complete(withPlaces(reply.predictions)));
    return card(
      `Results for ${titleOf("datasets", dataset)}`,
      "Open a row to see its evidence.",
      warningNotices(withDoubts(predictor, reply)),
      table.node,
      downloadForm(dataset, () => call, [choice]),
      promiseOf(reply),
    );
  };
}

async function evidence(predictor, reply, result, row) {
  return isOfClasses(predictor)
    ? rowEvidence(predictor, result, reply)
    : rowCurve(predictor, result, reply, row);
}

function promiseOf({ guarantee, set_rule: rule, epsilon }) {
  const afterLooking =
    "That is for an error level chosen before looking. For one chosen afterwards the promise is " +
    "weaker: charge each miss 1 divided by the level that you chose, which here is " +
    `${magnitude(1 / epsilon)}, and a row's expected charge is at most 1.`;
  return exactPromise(guarantee, rule === "bb" && afterLooking);
}
