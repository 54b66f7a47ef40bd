// Asking before a new predictor takes a name from the one that programs now call.

import { find } from "../api/find.js";
import { isUnanswered, sendOnce } from "../api/once.js";
import { ask } from "../ui/ask.js";

/** @import { Call, Predictor } from "../api/types.js" */

/**
 * @param {string | undefined} name
 * @returns {Promise<{live: boolean} | false>} False if the reader cancelled.
 */
export async function askIfLive(name) {
  if (!(await find("predictors", name))) return { live: true };
  return ask(
    `The name ${name} is in use`,
    "If the new predictor takes it over, programs that use the name get its answers at once. " +
      "As a candidate, it can be compared and promoted later, under Versions.",
    [
      ["Keep it as a candidate", { live: false }],
      ["Take the name over", { live: true }],
    ],
  );
}

/**
 * @param {Call & {json: {name?: string}}} call
 * @returns {Promise<Predictor | null>} Null if the reader cancelled.
 */
export async function sendFit(call) {
  const withLive = (/** @type {boolean} */ live) => ({ ...call, json: { ...call.json, live } });
  // After a lost reply, the name may be in use by the very predictor that was asked for.
  const repeat = [true, false].map(withLive).find(isUnanswered);
  if (repeat) return sendOnce(repeat);
  const answer = await askIfLive(call.json.name);
  return answer ? sendOnce(withLive(answer.live)) : null;
}
