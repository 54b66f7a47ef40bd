// Asking before a label that the predictor lacks is recorded, since it is usually a slip.

import { isOfClasses } from "../predictors/settings.js";
import { NONE_OF_THESE } from "../review/desk.js";
import { ask } from "../ui/ask.js";

/** @import { Call, Predictor, Problem } from "../api/types.js" */

const MOST_NAMED = 5;

/** @param {Error} problem It is thrown unless the reader means the label. */
async function confirmNewLabel(problem) {
  const text = `${problem.message} A label that the predictor lacks counts as a miss, and can ring the alarm.`;
  if (!(await ask("Is this a new label?", text, [["Record it as it is", true]]))) throw problem;
}

/**
 * @param {Call} call One that carries labels.
 * @param {(call: Call) => Promise<any>} sender
 */
export async function sendLabels(call, sender) {
  try {
    return await sender({ ...call, json: { ...call.json, unknown_labels: "refuse" } });
  } catch (problem) {
    if (/** @type {Problem} */ (problem).code !== "unknown_label") throw problem;
    await confirmNewLabel(/** @type {Problem} */ (problem));
    return sender(call);
  }
}

/**
 * For labels that follow their rows in a second request, when a refusal would come too late.
 * @param {(string | number | null)[]} labels As the service reads them.
 * @param {Predictor} predictor
 */
export async function confirmLabels(labels, predictor) {
  /** @type {Set<unknown>} */
  const known = new Set([...predictor.labels, NONE_OF_THESE, null]);
  const strange = isOfClasses(predictor)
    ? [...new Set(labels)].filter((one) => !known.has(one))
    : [];
  const named = strange.slice(0, MOST_NAMED).map((label) => `“${label}”`);
  if (!named.length) return;
  await confirmNewLabel(
    new Error(`The predictor does not know ${named.join(", ")}. No row was added.`),
  );
}
