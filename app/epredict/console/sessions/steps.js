// A session's steps, newest first, and the labels that arrive late.

import { calls } from "../api/calls.js";
import { send } from "../api/client.js";
import { actionForm } from "../ui/action-form.js";
import { openDialog } from "../ui/dialog.js";
import { el, fill } from "../ui/dom.js";
import { suggestingField } from "../ui/fields.js";
import { count, magnitude } from "../ui/format.js";
import { labelSet } from "../ui/label-set.js";
import { badge, emptyState, warningNotices } from "../ui/notices.js";
import { card } from "../ui/page.js";
import { pagedTable } from "../ui/paged-table.js";
import { numberColumn } from "../ui/table.js";

const ROOM_FOR_SET = 28;

export async function stepsCard({ id, predictor, stepCount, onChange }) {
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
      {
        title: "Set as issued",
        cell: ({ prediction: { interval, prediction_set } }) =>
          interval ? intervalText(interval) : labelSet(prediction_set, ROOM_FOR_SET),
      },
      { title: "True label", cell: (record) => record.label ?? labelButton(record) },
      numberColumn("Its e-value", (record) => magnitude(record.e_value)),
      { title: "Outcome", cell: outcomeBadge },
    ],
    load: (offset, limit) => newestFirst(id, stepCount(), offset, limit),
    empty: emptyState("Each row that you add becomes a step."),
    pageSize: 10,
  });
  return { node: card("Steps", "Newest first.", outcome, table.node), refresh: table.refresh };
}

async function newestFirst(id, total, offset, limit) {
  const [start, end] = [Math.max(total - offset - limit, 0), total - offset];
  if (end <= 0) return { items: [], total };
  const { items } = await send(calls.steps(id, start, end - start));
  return { items: items.toReversed(), total };
}

function outcomeBadge({ label, prediction }) {
  if (label === null) return badge("plain", "Waiting");
  return holds(prediction, label) ? badge("good", "In the set") : badge("bad", "Missed");
}

function holds({ interval, prediction_set }, label) {
  if (!interval) return prediction_set.includes(label);
  return (interval[0] ?? -Infinity) <= label && label <= (interval[1] ?? Infinity);
}

function intervalText([low, high]) {
  const shown = (end) => end?.toLocaleString("en", { maximumSignificantDigits: 6 });
  return `${shown(low) ?? "−∞"} to ${shown(high) ?? "∞"}`;
}

function askForLabel(id, step, labels) {
  const input = el("input", { type: "text", required: true, autocomplete: "off" });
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
