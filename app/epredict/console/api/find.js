// Reading something that may have been deleted, or may never have been there.

import { calls } from "./calls.js";
import { send } from "./client.js";

/** @import { Problem } from "./types.js" */

/**
 * @param {"datasets" | "predictors" | "sessions"} kind
 * @param {string | null | undefined} reference An id or a name.
 * @returns {Promise<any>} Null if there is none.
 */
export async function find(kind, reference) {
  try {
    return reference ? await send(calls.read(kind, reference)) : null;
  } catch (problem) {
    if (/** @type {Problem} */ (problem).status === 404) return null;
    throw problem;
  }
}
