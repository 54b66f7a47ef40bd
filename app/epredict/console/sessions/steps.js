// A session's steps, newest first, and the labels that arrive late.

import { calls } from "../api/calls.js";
import { send } from "../api/client.js";
import { holds } from "../predict/interval-columns.js";
import { isOfClasses } from "../predictors/settings.js";
import { actionForm } from "../ui/action-form.js";
import { openDialog } from "../ui/dialog.js";
import { el, fill } from "../ui/dom.js";
import { suggestingField, textInput } from "../ui/fields.js";
import { count, intervalText, magnitude } from "../ui/format.js";
import { labelSet } from "../ui/label-set.js";
import { badge, emptyState } from "../ui/notices.js";
import { card } from "../ui/page.js";
import { pagedTable } from "../ui/paged-table.js";
import { numberColumn } from "../ui/table.js";
import { warningNotices } from "../ui/warnings.js";

const ROOM_FOR_SET = 28;

export async function stepsCard({ id, id_column: idColumn }, predictor, onChange) {
  const outcome = el("div.stack", { role: "status" });

  async function giveLabel(step) {
    const reply = await askForLabel(id, step, predictor.labels);
    if (!reply) return;
    fill(outcome, warningNotices(reply.warnings));
    await onChange(reply.session);
    // The button that had the focus is gone.
    table.node.querySelector(".table").focus();
  }

  const labelButton = ({ step }) =>
    el(
      "button.pick",
      {
        type: "button",
        "aria-label": `Give label for step ${step}`,
        onclick: () => giveLabel(step),
      },
      "Give label",
    );
  const table = await pagedTable({
    caption: "Steps",
    columns: [
      { title: "Step", cell: ({ step }) => count(step) },
      ...(idColumn ? [{ title: idColumn, cell: (record) => record.id }] : []),
      {
        title: isOfClasses(predictor) ? "Set as issued" : "Range as issued",
        cell: ({ prediction: { interval, prediction_set } }) =>
          interval ? intervalText(interval) : labelSet(prediction_set, ROOM_FOR_SET),
      },
      {
        title: "True label",
        cell: (record) => record.label ?? (!record.erased_at && labelButton(record)),
      },
      numberColumn("Its e-value", (record) => magnitude(record.e_value)),
      { title: "Outcome", cell: outcomeBadge },
    ],
    load: (offset, limit) => newestFirst(id, offset, limit),
    empty: emptyState("Each row that you add becomes a step."),
    pageSize: 10,
  });
  return { node: card("Steps", "Newest first.", outcome, table.node), refresh: table.refresh };
}

async function newestFirst(id, offset, limit) {
  const { total } = await send(calls.steps(id, 0, 1));
  const [start, end] = [Math.max(total - offset - limit, 0), total - offset];
  if (end <= 0) return { items: [], total };
  const { items } = await send(calls.steps(id, start, end - start));
  return { items: items.toReversed(), total };
}

function outcomeBadge({ label, prediction, erased_at: erasedAt }) {
  if (erasedAt) return badge("plain", "Erased");
  if (label === null) return badge("plain", "Waiting");
  const { interval, prediction_set: set } = prediction;
  const isHeld = interval ? holds(interval, label) : set.includes(label);
  return isHeld ? badge("good", "Held") : badge("bad", "Missed");
}

function askForLabel(id, step, labels) {
  const input = textInput({ required: true });
  const call = () => calls.label(id, step, input.value);
  return openDialog(`Label step ${count(step)}`, (close, cancelButton) =>
    actionForm({
      fields: suggestingField("True label", input, labels, "It cannot be changed once recorded."),
      before: cancelButton,
      submit: "Record",
      call,
      run: () => send(call()).then(close),
    }),
  );
}
