// Adding a file's rows to a session, once however often it is sent.

import { calls } from "../api/calls.js";
import { send } from "../api/client.js";
import { readLabels } from "../rows/true-labels.js";
import { confirmLabels, sendLabels } from "./new-labels.js";

/** @import { Call, Dataset, Predictor, Problem, Schemas } from "../api/types.js" */
/** @typedef {Schemas["IssuedSteps"]} Added */

const ADDED_BEFORE = "This file is in the session already, so its rows were not added again.";

/**
 * The key comes from the file's bytes, so it holds for another upload, tab or person too.
 * @param {Dataset} dataset
 */
function keyOf({ sha256, read_as: readAs }) {
  const sheets = /** @type {unknown[] | undefined} */ (readAs.sheets);
  return `file-${sha256}-${sheets?.indexOf(readAs.sheet) ?? 0}`;
}

/**
 * @param {string} sessionId
 * @param {Dataset | undefined} dataset
 * @param {boolean} isLabelled
 * @returns {Call}
 */
export const fileCall = (sessionId, dataset, isLabelled) => ({
  ...calls.feed(sessionId, { dataset_id: dataset?.id ?? "DATASET_ID" }, isLabelled),
  key: dataset && keyOf(dataset),
});

/**
 * @param {string} sessionId
 * @param {Predictor} predictor
 * @param {Dataset} dataset
 * @param {boolean} withLabels
 * @returns {Promise<Added & {isRepeat: boolean}>}
 */
export async function addFile(sessionId, predictor, dataset, withLabels) {
  const labels = withLabels ? (await readLabels(dataset, predictor)).labels : [];
  const areAllKnown = labels.length > 0 && !labels.includes(null);
  if (!areAllKnown) await confirmLabels(labels, predictor);
  const { total: before } = await send(calls.steps(sessionId, { limit: 1 }));
  const call = fileCall(sessionId, dataset, areAllKnown);
  /** @type {Added} */
  const added = await (areAllKnown ? sendLabels(call, send) : send(call)).catch(
    (/** @type {Problem} */ problem) => {
      throw problem.code === "idempotency_key_reused" ? new Error(ADDED_BEFORE) : problem;
    },
  );
  // Where some rows have no label yet, all go in without, and the labels follow.
  const known = added.steps.flatMap(({ step }, at) =>
    areAllKnown || (labels[at] ?? null) === null ? [] : [{ step, label: labels[at] }],
  );
  const labelled = known.length ? await send(calls.label(sessionId, known)) : null;
  const warnings = [...added.warnings, ...(labelled?.warnings ?? [])];
  return { ...added, warnings, isRepeat: added.steps[0].step <= before };
}
