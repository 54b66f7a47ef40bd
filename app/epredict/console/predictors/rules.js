// The three ways to turn e-values into a set or an interval, in plain words.

import { field, select } from "../ui/fields.js";
import { allWarnings } from "../ui/warnings.js";

const FEW_CALIBRATION_ROWS = 100;

export const RULES = {
  bb: {
    title: "Cautious",
    about: "Rules out only on a large e-value. It usually errs far less than it may.",
  },
  conformal: {
    title: "Tight",
    about:
      "Ranks the row against past cases, which usually rules out more. Choose the error level beforehand.",
  },
  conformal_randomized: {
    title: "Tightest",
    about:
      "As tight, with a random draw at the margin. Choose the error level beforehand. The promise " +
      "is an average over that draw, and rows that are alike in every column share one.",
  },
};

export const ruleTitle = (rule) => RULES[rule]?.title ?? "Adaptive";

/** Only the cautious rule holds within groups that have weights. */
export function rulesOf({ groups }) {
  return groups.some((group) => group.weight_column !== null) ? ["bb"] : Object.keys(RULES);
}

/** The cautious rule, except where it is known to say little: for numbers, and on few rows. */
export function usualRule(predictor) {
  if (!rulesOf(predictor).includes("conformal")) return "bb";
  if (predictor.task === "regression") return "conformal_randomized";
  const isBlind = ({ code }) => code === "e_values_too_small";
  const isSmall = predictor.calibration_sizes.some((size) => size < FEW_CALIBRATION_ROWS);
  return isSmall || allWarnings(predictor, predictor.evaluation).some(isBlind) ? "conformal" : "bb";
}

export function ruleField(predictor) {
  const options = rulesOf(predictor).map((rule) => [rule, RULES[rule].title]);
  const control = select(options, usualRule(predictor));
  const about = document.createTextNode(RULES[control.value].about);
  control.addEventListener("change", () => (about.data = RULES[control.value].about));
  return { node: field("Rule", control, about), value: () => control.value };
}
