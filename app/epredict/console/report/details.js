// A report's details, by the same rule as its verdict and its suggestion.

import { calls } from "../api/calls.js";
import { send } from "../api/client.js";
import { exactPromise } from "../predictors/promise.js";
import { ruleTitle } from "../predictors/rules.js";
import { isOfClasses } from "../predictors/settings.js";
import { el, fill } from "../ui/dom.js";
import { counted } from "../ui/format.js";
import { loading, notice } from "../ui/notices.js";
import { intervalDetails } from "./intervals.js";
import { setDetails } from "./sets.js";

/** @import { Predictor, Problem } from "../api/types.js" */
/** @typedef {NonNullable<Predictor["evaluation"]>} Evaluation */

const ruleName = (/** @type {string} */ rule) => `${ruleTitle(rule).toLowerCase()} rule`;

/**
 * A fit stores the details of one rule. Those of another are worked out while the page is read.
 * @param {Predictor} predictor
 * @param {Evaluation} evaluation
 * @param {{rule: string, kind: string, signal: AbortSignal}} wanted `kind` is a noun for the rows.
 */
export async function detailsBy(predictor, evaluation, { rule, kind, signal }) {
  /** @type {(figures: Evaluation, remark?: HTMLElement) => Promise<unknown[]>} */
  const details = async (figures, remark) => [
    el(
      "h2.part",
      `The ${ruleName(figures.set_rule)} in detail, on ${counted(figures.row_count, kind)}`,
    ),
    exactPromise(figures.guarantee),
    remark,
    await (isOfClasses(predictor) ? setDetails : intervalDetails)(figures),
  ];
  if (rule === evaluation.set_rule) return details(evaluation);

  /** @param {Problem} problem */
  function storedOnes(problem) {
    const cause =
      problem.code === "no_held_out_rows" ? "The held-out rows are not here." : problem.message;
    return details(
      evaluation,
      notice("done", `The ${ruleName(rule)} cannot be shown in detail. ${cause}`),
    );
  }

  const node = el("div.sections", loading());
  const body = { held_out: true, epsilon: evaluation.epsilon, set_rule: rule };
  send(calls.evaluate(predictor.id, body), signal)
    .then(details, storedOnes)
    .then((content) => fill(node, content));
  return node;
}
