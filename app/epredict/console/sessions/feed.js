// Giving a session new rows, with their true labels or without.

import { calls } from "../api/calls.js";
import { send } from "../api/client.js";
import { rowSource } from "../rows/source.js";
import { actionForm } from "../ui/action-form.js";
import { el } from "../ui/dom.js";
import { suggestingField, textInput } from "../ui/fields.js";
import { count } from "../ui/format.js";
import { notice } from "../ui/notices.js";
import { card } from "../ui/page.js";
import { warningNotices } from "../ui/warnings.js";

const ORDER =
  "Send each row once, in the order in which they occurred: rows sorted by label look like " +
  "drift. Without the label column, rows wait for their labels.";

export async function feedCard({ id, id_column: idColumn }, predictor, onChange) {
  const label = textInput();
  const source = await rowSource(predictor, {
    besideTyped: suggestingField(
      "True label",
      label,
      predictor.labels,
      "Leave it blank to give it later.",
    ),
    besideMany: el("p.hint", ORDER),
    needed: [...new Set([idColumn, predictor.entity_column])].filter(Boolean),
  });

  function call() {
    const body = source.body();
    if (!source.isTyped()) return calls.feed(id, body, source.datasetHasLabels());
    if (!label.value.trim()) return calls.feed(id, body, false);
    return calls.feed(
      id,
      { rows: [{ ...body.rows[0], [predictor.label_column]: label.value }] },
      true,
    );
  }

  async function run() {
    await source.ready();
    const { steps, session, warnings } = await send(call());
    await onChange(session);
    label.value = "";
    return [notice("done", `Added ${stepRange(steps)}.`), warningNotices(warnings)];
  }

  return card(
    "Add rows",
    null,
    actionForm({ fields: source.node, submit: "Add to the session", call, run }),
  );
}

function stepRange(steps) {
  const [first, last] = [steps[0].step, steps.at(-1).step].map(count);
  return steps.length === 1 ? `step ${first}` : `steps ${first} to ${last}`;
}
