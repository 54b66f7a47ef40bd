// A session's steps, newest first, and the labels that arrive late.

import { asCsv, calls } from "../api/calls.js";
import { send } from "../api/client.js";
import { holds } from "../predict/interval-columns.js";
import { isOfClasses } from "../predictors/settings.js";
import { downloadButton } from "../ui/download-button.js";
import { el, fill } from "../ui/dom.js";
import { capitalised, count, intervalText, magnitude } from "../ui/format.js";
import { labelSet } from "../ui/label-set.js";
import { badge, emptyState, problemNotice } from "../ui/notices.js";
import { card } from "../ui/page.js";
import { pagedTable } from "../ui/paged-table.js";
import { numberColumn } from "../ui/table.js";
import { warningNotices } from "../ui/warnings.js";
import { openStep, proposalText } from "./step-dialog.js";
import { stepSearch } from "./step-search.js";

const ROOM_FOR_SET = 28;

export async function stepsCard(session, predictor, onChange) {
  const { id, id_column: idColumn, policy } = session;
  const answer = isOfClasses(predictor) ? "Set" : "Range";
  const outcome = el("div.stack", { role: "status" });
  const search = stepSearch(session, () =>
    table.show(1).catch((problem) => fill(outcome, problemNotice(problem))),
  );

  async function open(record) {
    const reply = await openStep(id, predictor, record);
    if (!reply) return;
    fill(outcome, warningNotices(reply.warnings));
    await onChange();
    // The button that had the focus is gone.
    table.node.querySelector(".table")?.focus();
  }

  const opener = (record, text, name) =>
    el("button.pick", { type: "button", "aria-label": name, onclick: () => open(record) }, text);
  const labelButton = (record) =>
    opener(record, "Give label", `Give label for step ${record.step}`);
  const decisionColumns = [
    { title: "Decision", cell: ({ decision }) => capitalised(decision) },
    { title: "Proposed", cell: ({ proposal }) => proposalText(proposal) },
  ];
  const table = await pagedTable({
    caption: "Steps",
    columns: [
      { title: "Step", cell: (one) => opener(one, count(one.step), `Open step ${count(one.step)}`) },
      ...(idColumn ? [{ title: idColumn, cell: (record) => record.id }] : []),
      ...(policy ? decisionColumns : []),
      {
        title: `${answer} as issued`,
        cell: ({ prediction: { interval, prediction_set }, label }) =>
          interval ? intervalText(interval, label) : labelSet(prediction_set, ROOM_FOR_SET),
      },
      {
        title: "True label",
        cell: (record) => record.label ?? (!record.erased_at && labelButton(record)),
      },
      ...(policy ? [] : [numberColumn("Its e-value", (record) => magnitude(record.e_value))]),
      { title: policy ? `${answer}'s outcome` : "Outcome", cell: outcomeBadge },
    ],
    load: (offset, limit) => newestFirst(id, search.query(), offset, limit),
    empty: emptyState("No step to show. Each row that you add becomes one."),
    pageSize: 10,
  });
  const record = () => asCsv(calls.steps(id, search.query()), "record.csv");
  const node = card(
    "Steps",
    "One for each case, newest first. Open one to correct or erase it.",
    search.node,
    outcome,
    table.node,
    downloadButton("Download the record", record),
  );
  return { node, refresh: table.refreshIfChanged };
}

async function newestFirst(id, query, offset, limit) {
  const { total } = await send(calls.steps(id, { ...query, limit: 1 }));
  const [start, end] = [Math.max(total - offset - limit, 0), total - offset];
  if (end <= 0) return { items: [], total };
  const { items } = await send(calls.steps(id, { ...query, offset: start, limit: end - start }));
  return { items: items.toReversed(), total };
}

function outcomeBadge({ label, prediction, erased_at: erasedAt, decision }) {
  if (erasedAt) return badge("plain", "Erased");
  if (label === null) return decision === "automatic" ? null : badge("plain", "Waiting");
  const { interval, prediction_set: set } = prediction;
  const isHeld = interval ? holds(interval, label) : set.includes(label);
  return isHeld ? badge("good", "Held") : badge("bad", "Missed");
}
