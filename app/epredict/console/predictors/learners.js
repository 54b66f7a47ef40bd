// The learners that the service offers.

import { calls } from "../api/calls.js";
import { send } from "../api/client.js";

/** @import { components } from "api-types" */
/** @typedef {components["schemas"]["LearnerDescription"]} Learner */
/** @typedef {components["schemas"]["LearnerPage"]} LearnerPage */
/** @typedef {components["schemas"]["Predictor"]} Predictor */

/** @type {LearnerPage | undefined} */
let listed;

/**
 * They change only with the service's version, so one reply serves until the page is reloaded.
 * @returns {Promise<Map<string, Learner>>} By name.
 */
export async function loadLearners() {
  listed ??= /** @type {LearnerPage} */ (await send(calls.learners()));
  return new Map(listed.items.map((learner) => [learner.name, learner]));
}

/**
 * @returns {Promise<string[]>} The default first. None where the service has no text encoder.
 */
export async function loadEncoders() {
  await loadLearners();
  return listed?.encoders ?? [];
}

/**
 * @param {Map<string, Learner>} learners
 * @param {Predictor["task"]} task
 * @returns {[name: string, title: string][]}
 */
export const learnerOptions = (learners, task) =>
  [...learners.values()]
    .filter(({ tasks }) => tasks.includes(task))
    .map(({ name, title }) => [name, title]);

/**
 * @param {Map<string, Learner>} learners
 * @param {Predictor} predictor
 * @returns {string}
 */
export const describeFit = (learners, { learner, method }) =>
  `${learners.get(learner)?.title ?? learner}, by the ${method} method`;
