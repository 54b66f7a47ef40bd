// Predicting: rows go in on one side, and their evidence comes out on the other.

import { calls } from "../api/calls.js";
import { send } from "../api/client.js";
import { rowSource } from "../rows/source.js";
import { actionForm, announceChange } from "../ui/action-form.js";
import { el, fill } from "../ui/dom.js";
import { emptyState } from "../ui/notices.js";
import { card } from "../ui/page.js";
import { results } from "./results.js";

const FIRST_EPSILON = 0.05;
const MOST_ID_COLUMNS = 3;

export async function predictView(predictor) {
  const source = await rowSource(predictor);
  const evidenceSlot = el(
    "div.evidence-slot",
    { tabindex: -1 },
    emptyState("Predict a row to see the evidence against each label."),
  );
  const tableSlot = el("div");
  let shown = null;

  const body = () => ({
    ...source.body(),
    ...idColumns(source.dataset()),
    epsilon: shown?.epsilon() ?? FIRST_EPSILON,
  });
  const call = () => calls.predict(predictor.id, body());

  async function run() {
    await source.ready();
    const sent = call();
    shown = await results(predictor, sent.json, await send(sent));
    fill(evidenceSlot, shown.evidenceCard);
    fill(tableSlot, shown.tableCard);
    evidenceSlot.focus({ preventScroll: true });
    evidenceSlot.querySelector("h2").scrollIntoView({ block: "nearest" });
  }

  const form = actionForm({ fields: source.node, submit: "Predict", call, run });
  evidenceSlot.addEventListener("input", () => announceChange(form));
  return el("div.workbench", card("Rows to predict", null, form), evidenceSlot, tableSlot);
}

/** Ids are carried into the results, so that each can be matched to its row. */
function idColumns(dataset) {
  const ids = dataset?.columns.filter((column) => column.left_out === "id") ?? [];
  return ids.length ? { id_columns: ids.slice(0, MOST_ID_COLUMNS).map(({ name }) => name) } : {};
}
