// One step in full, with the ways to label, correct and erase it.

import { calls } from "../api/calls.js";
import { send } from "../api/client.js";
import { caseTitle } from "../review/case.js";
import { NONE_OF_THESE } from "../review/desk.js";
import { actionForm } from "../ui/action-form.js";
import { openDialog } from "../ui/dialog.js";
import { el } from "../ui/dom.js";
import { button, suggestingField, textInput } from "../ui/fields.js";
import { capitalised, count, moment, quantity } from "../ui/format.js";
import { disclosure, facts } from "../ui/page.js";
import { rowValues } from "../ui/row-values.js";
import { sendLabels } from "./new-labels.js";

/** @import { Predictor, Schemas, Step } from "../api/types.js" */
/** @typedef {(reply: {warnings: Schemas["Notice"][]}) => void} Close */

const ERASING =
  "Its row, its id and its label go for good. Its prediction and its decision stay, as do copies " +
  "in datasets and backups. If it still waits for a label, a deciding session counts it as wrong.";

/** @param {Step["proposal"]} proposal */
export const proposalText = (proposal) =>
  typeof proposal === "number" ? quantity(proposal) : proposal;

/**
 * @param {string} sessionId
 * @param {Predictor} predictor
 * @param {Step} step
 * @returns {Promise<{warnings: Schemas["Notice"][]} | false>} False if nothing was changed.
 */
export function openStep(sessionId, predictor, step) {
  /** @type {(close: Close) => HTMLElement} */
  const content = (close) =>
    el(
      "div.stack",
      !step.erased_at && labelForm(sessionId, predictor, step, close),
      el("div.columns", history(step), !step.erased_at && rowValues(step.row)),
      !step.erased_at && disclosure("Erase this case", eraseForm(sessionId, step, close)),
      el(
        "div.buttons",
        button("Close", () => /** @type {Function} */ (close)(false)),
      ),
    );
  return openDialog(caseTitle(step), content, { wide: true });
}

/** @param {Step} step */
function history(step) {
  /** @type {(time: string, who?: string | null) => string} */
  const when = (time, who) => moment(time) + (who ? `, by ${who}` : "");
  return facts([
    ["Step", count(step.step)],
    ["Came", moment(step.issued_at)],
    ["Decision", step.decision && capitalised(step.decision)],
    ["Proposed", proposalText(step.proposal)],
    ["True label", step.label],
    ["Labelled", step.labelled_at && when(step.labelled_at, step.labelled_by)],
    ...(step.corrections ?? []).map((one) => [
      "Corrected",
      (one.old_label === null ? "" : `From “${one.old_label}”, `) +
        when(one.corrected_at, one.corrected_by),
    ]),
    ["Erased", step.erased_at && moment(step.erased_at)],
  ]);
}

/**
 * @param {string} sessionId
 * @param {Predictor} predictor
 * @param {Step} step
 * @param {Close} close
 */
function labelForm(sessionId, { labels }, { step, label }, close) {
  const [input, isFirst] = [textInput({ required: true }), label === null];
  const call = () =>
    isFirst
      ? calls.label(sessionId, [{ step, label: input.value }])
      : calls.correct(sessionId, step, { label: input.value });
  const hint = !isFirst && "The figures follow. Decisions and pauses that took place stand.";
  const title = isFirst ? "True label" : "Corrected label";
  return actionForm({
    fields: suggestingField(title, input, [...new Set([...labels, NONE_OF_THESE])], hint),
    before: null,
    submit: isFirst ? "Record" : "Correct",
    call,
    run: () => sendLabels(call(), send).then(close),
  });
}

/**
 * @param {string} sessionId
 * @param {Step} step
 * @param {Close} close
 */
function eraseForm(sessionId, { step }, close) {
  const call = () => calls.erase(sessionId, step);
  return actionForm({
    fields: el("p", ERASING),
    before: null,
    submit: "Erase for good",
    tone: "danger",
    call,
    run: () => send(call()).then(() => close({ warnings: [] })),
  });
}
