// The choice of method and learner, which depend on each other.

import { el } from "../ui/dom.js";
import { field, numberInput, select, setOptions } from "../ui/fields.js";
import { LEARNERS } from "./settings.js";

const METHODS = [
  ["cross", "Cross: every row both trains and calibrates"],
  ["split", "Split: one model, the quickest"],
  ["full", "Full: rescores all rows, for small data"],
];
const FULL_LEARNERS = ["nearest_neighbors", "svm"];

function learnersFor(method) {
  return Object.entries(LEARNERS).filter(
    ([name]) => FULL_LEARNERS.includes(name) === (method === "full"),
  );
}

export function methodFields() {
  const method = select(METHODS);
  const learner = select(learnersFor(method.value));
  const folds = numberInput(5, { min: 2, max: 50 });
  const seed = numberInput(0, { min: 0, max: 2 ** 32 - 1 });

  function followMethod() {
    setOptions(learner, learnersFor(method.value), learner.value);
    folds.disabled = method.value !== "cross";
  }

  method.addEventListener("change", followMethod);
  learner.addEventListener("change", () => {
    // Given probabilities need no training, so folds would only weaken them.
    if (learner.value !== "probabilities") return;
    method.value = "split";
    followMethod();
  });
  return {
    node: el(
      "div.fields.wide",
      field("Method", method),
      field("Learner", learner),
      field("Folds", folds),
      field("Seed", seed),
    ),
    values: () => ({
      method: method.value,
      learner: learner.value,
      ...(!folds.disabled && { folds: folds.valueAsNumber }),
      seed: seed.valueAsNumber,
    }),
  };
}
