// Asking before a label that the predictor lacks is recorded, since it is usually a slip.

import { ask } from "../ui/ask.js";

/** @import { Call, Problem } from "../api/types.js" */

/**
 * @param {Call} call One that carries labels.
 * @param {(call: Call) => Promise<any>} sender
 */
export async function sendLabels(call, sender) {
  try {
    return await sender({ ...call, json: { ...call.json, unknown_labels: "refuse" } });
  } catch (problem) {
    const { code, message } = /** @type {Problem} */ (problem);
    if (code !== "unknown_label") throw problem;
    const text = `${message} A label that the predictor lacks counts as a miss, and can ring the alarm.`;
    if (!(await ask("Is this a new label?", text, [["Record it as it is", true]]))) throw problem;
    return sender(call);
  }
}
