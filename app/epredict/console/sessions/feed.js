// Giving a session new rows, with their true labels or without.

import { calls } from "../api/calls.js";
import { sendOnce } from "../api/once.js";
import { rowSource } from "../rows/source.js";
import { actionForm } from "../ui/action-form.js";
import { el } from "../ui/dom.js";
import { checkbox, suggestingField, textInput } from "../ui/fields.js";
import { count } from "../ui/format.js";
import { notice } from "../ui/notices.js";
import { card } from "../ui/page.js";
import { warningNotices } from "../ui/warnings.js";
import { addFile, fileCall } from "./add-file.js";
import { sendLabels } from "./new-labels.js";

const ORDER =
  "Send each row once, in the order in which they occurred: rows sorted by label look like " +
  "drift. Rows with no label wait for one.";

export async function feedCard(session, predictor, onChange) {
  const { id, id_column: idColumn } = session;
  const label = textInput();
  const withLabels = checkbox(
    "Record the file's labels too",
    true,
    "Untick it to treat the rows as new cases, for people to review.",
  );
  const source = await rowSource(predictor, {
    besideTyped: suggestingField(
      "True label",
      label,
      predictor.labels,
      "Leave it blank to give it later.",
    ),
    besideMany: [withLabels.node, el("p.hint", ORDER)],
    // Rows that are added cannot be taken back, so no file is chosen for the reader.
    preselect: false,
    needed: [...new Set([idColumn, predictor.entity_column])].filter(Boolean),
  });

  function call() {
    const body = source.body();
    if (!source.isTyped()) return fileCall(id, source.dataset(), withLabels.isTicked());
    if (!label.value.trim()) return calls.feed(id, body, false);
    return calls.feed(
      id,
      { rows: [{ ...body.rows[0], [predictor.label_column]: label.value }] },
      true,
    );
  }

  async function addTyped() {
    if (Object.values(source.body().rows[0]).every((value) => value === null)) {
      throw new Error("Type a row first.");
    }
    const reply = await sendLabels(call(), sendOnce);
    label.value = "";
    source.clearTyped();
    return reply;
  }

  async function run() {
    await source.ready();
    const { steps, warnings, isRepeat } = await (source.isTyped()
      ? addTyped()
      : addFile(id, predictor, source.dataset(), withLabels.isTicked()));
    await onChange();
    const text = isRepeat
      ? `This file is in the session already, as ${stepRange(steps)}.`
      : `Added ${stepRange(steps)}.`;
    return [notice("done", text), warningNotices(warnings)];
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
