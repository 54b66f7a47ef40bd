// Setting a policy, beside what it would have done on labelled rows.

import { calls } from "../api/calls.js";
import { send } from "../api/client.js";
import { exactPromise } from "../predictors/promise.js";
import { remediesOf } from "../report/remedies.js";
import { testRows } from "../rows/test-rows.js";
import { curlBox } from "../ui/curl-box.js";
import { el, fill } from "../ui/dom.js";
import { draft, keepDraft } from "../ui/drafts.js";
import { emptyState, loading, problemNotice } from "../ui/notices.js";
import { card } from "../ui/page.js";
import { warningNotices, withDoubts } from "../ui/warnings.js";
import { outcomeTiles, trueLabelTable } from "./outcome.js";
import { policyQuestions } from "./questions.js";
import { startCard } from "./start.js";

/** @import { Decisions, Policy, Predictor, Schemas } from "../api/types.js" */

const CHOOSE_FIRST =
  "Answer from what an error costs you. If you try answers until the figures look good, the " +
  "promise no longer holds.";
const A_MEASUREMENT =
  "This is a measurement, and promises nothing. Cases are decided one by one, which usually " +
  "settles fewer than the Report's batch. A session may start stricter still.";
const CAN_STILL_START =
  "A session can still start. It sends every case to people, and opens by itself if their " +
  "answers show that the limits can be kept.";
const NOT_FOR_FULL =
  "A predictor fitted by the full method cannot decide cases one by one. Fit it by the cross or " +
  "the split method.";

/** @param {Predictor} predictor */
export async function policyView(predictor) {
  if (predictor.method === "full") return emptyState(NOT_FOR_FULL);
  // Another fit on the same rows then opens with the same answers.
  const draftName = `policy ${predictor.dataset_id || predictor.id} ${predictor.label_column}`;
  const questions = policyQuestions(predictor, draft(draftName) ?? {});
  const form = el("form.sections", questions.nodes);

  function policy() {
    const wrong = form.querySelector(":invalid:not(fieldset)");
    if (wrong) throw new Error(`${wrong.labels[0].textContent}: ${wrong.validationMessage}`);
    keepDraft(draftName, questions.value());
    return questions.value();
  }

  const trial = await trialCard(predictor, policy);
  form.addEventListener("change", trial.update);
  form.addEventListener("submit", (/** @type {Event} */ event) => event.preventDefault());
  return el(
    "div.columns.policy",
    card("Set the policy", CHOOSE_FIRST, form),
    el("div.sections", trial.node, await startCard(predictor, policy)),
  );
}

/**
 * @param {Predictor} predictor
 * @param {() => Policy} policy
 */
async function trialCard(predictor, policy) {
  const rows = await testRows(predictor);
  const slot = el("div.stack", loading());
  const curl = curlBox(() => sent ?? []);
  /** @type {ReturnType<typeof calls.evaluate> | undefined} */
  let sent;
  let request = new AbortController();

  /** @param {AbortSignal} signal */
  async function trial(signal) {
    const asked = { ...policy(), standing: true };
    if (!rows.isChosen())
      return emptyState("Choose labelled rows, to see what it would have done.");
    sent = calls.evaluate(predictor.id, { ...rows.body(), policy: asked });
    curl.refresh();
    return findings(predictor, await send(sent, signal));
  }

  async function update() {
    request.abort();
    const { signal } = (request = new AbortController());
    slot.classList.add("stale");
    const content = await trial(signal).catch(problemNotice);
    if (!signal.aborted) fill(slot, content).classList.remove("stale");
  }

  update();
  const source = el("div.stack", { onchange: update, onunreadable: update }, rows.node);
  return { node: card("What it would have done", A_MEASUREMENT, source, slot, curl.node), update };
}

/**
 * @param {Predictor} predictor
 * @param {{decisions: Decisions, warnings: Schemas["Notice"][]}} evaluation
 */
async function findings(predictor, { decisions, warnings }) {
  const ofRows = warnings.filter(
    ({ code }) => code === "training_data" || code === "known_entities",
  );
  const all = withDoubts(predictor, { warnings: [...ofRows, ...decisions.warnings] });
  return [
    warningNotices(all, await remediesOf(predictor)),
    outcomeTiles(decisions),
    decisions.accepted_count ? await trueLabelTable(decisions) : el("p", CAN_STILL_START),
    predictor.entity_column && el("p.hint", "In the percentages, each person counts equally."),
    exactPromise(decisions.guarantee),
  ];
}
