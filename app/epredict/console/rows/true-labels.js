// A dataset's true labels, as the service reads them for a predictor.

import { calls } from "../api/calls.js";
import { send } from "../api/client.js";

/** @import { Dataset, Predictor, Problem, Schemas } from "../api/types.js" */

/**
 * @param {Dataset} dataset
 * @param {Predictor} predictor
 * @returns {Promise<Schemas["DatasetLabels"]>}
 */
export const readLabels = (dataset, predictor) => send(calls.labels(dataset.id, predictor.id));

/**
 * To stand beside results, which need no labels, so a column that cannot be read counts as none.
 * @param {Dataset} dataset
 * @param {Predictor} predictor
 */
export async function trueLabels(dataset, predictor) {
  try {
    const { column, labels } = await readLabels(dataset, predictor);
    return column === null ? null : labels;
  } catch (problem) {
    if (/** @type {Problem} */ (problem).status === 422) return null;
    throw problem;
  }
}
