// Writes that are safe to send again after their reply was lost.

import { draft, keepDraft } from "../ui/drafts.js";
import { send } from "./client.js";

/** @import { Call, Problem } from "./types.js" */

/** @param {Call} call */
const draftName = ({ path, json }) => `unanswered ${path} ${JSON.stringify(json)}`;

/** @param {Call} call */
export const isUnanswered = (call) => draft(draftName(call)) !== null;

/**
 * Until the service has answered, the same call goes with the same Idempotency-Key.
 * @param {Call} call
 */
export async function sendOnce(call) {
  const name = draftName(call);
  // Pages served over plain HTTP have no randomUUID.
  const key = draft(name) ?? crypto.getRandomValues(new Uint32Array(4)).join("-");
  keepDraft(name, key);
  try {
    const reply = await send({ ...call, key });
    keepDraft(name, null);
    return reply;
  } catch (problem) {
    const { status = 500 } = /** @type {Problem} */ (problem);
    if (status < 500) keepDraft(name, null);
    throw problem;
  }
}
