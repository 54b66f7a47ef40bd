// A policy in a sentence, and what its promise assumes.

import { PEOPLE_EQUALLY } from "../predictors/promise.js";
import { isOfClasses } from "../predictors/settings.js";
import { percent, quantity } from "../ui/format.js";

/** @import { Policy, Predictor } from "../api/types.js" */

/** @param {Policy} policy */
export function policyInWords({ false_discovery_rate: rate, rates, tolerance, ...policy }) {
  const ofEach = Object.entries(rates ?? {}).map(
    ([label, own]) => `at most ${percent(own)} of those settled as “${label}” wrong`,
  );
  const distances = [
    tolerance?.absolute && quantity(tolerance.absolute),
    tolerance?.relative && percent(tolerance.relative),
  ].filter(Boolean);
  const wrong = tolerance ? `more than ${distances.join(" and more than ")} off` : "wrong";
  return [
    ...(rates ? ofEach : [`at most ${percent(rate)} of the settled cases ${wrong}`]),
    ...(policy.never_labels ?? []).map((label) => `“${label}” never automatic`),
    ...Object.entries(policy.miss_rates ?? {}).map(
      ([label, own]) => `at most ${percent(own)} of the true “${label}” cases missed`,
    ),
  ].join("; ");
}

/**
 * @param {Predictor} predictor
 * @param {number} delta
 */
export function termsOfLimits(predictor, delta) {
  const sentences = [
    `The limits hold with ${percent(1 - delta)} confidence, if the training rows and the new cases ` +
      `are independent draws from one source${isOfClasses(predictor) ? ", with no new label" : ""}.`,
    "If cases change they do not hold: audits can pause the session, but undo no error.",
    predictor.entity_column && PEOPLE_EQUALLY,
    predictor.group_by.length + predictor.groups.length > 0 &&
      "They hold overall, and not within each group.",
    predictor.origin && "For a refit they are not exact, unless the session begins on probation.",
  ];
  return sentences.filter(Boolean).join(" ");
}
