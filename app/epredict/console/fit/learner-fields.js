// The choice of learner: in plain words first, and by name and method for those who want it.

import { learnerOptions } from "../predictors/learners.js";
import { field, numberInput, question, select, setOptions } from "../ui/fields.js";

const QUICK = "gradient_boosting";
const USUAL = [
  [QUICK, "Quick", "One good all-round model."],
  ["auto", "Best", "Blends several, and reads text too. It takes about four times as long."],
  ["text", "Text", "Learns from the words in free text."],
];
const METHODS = {
  cross: "Cross: every row both trains and calibrates",
  split: "Split: one model, the quickest",
  full: "Full: rescores all rows, for small data",
};
// On fewer, the best learner takes only seconds.
const FEW_ROWS = 1000;
const MOST_FOLDS = 5;
// With fewer to calibrate on, a fold can rule out little or nothing at an error level of 5%.
const ROWS_A_FOLD = 50;

export function learnerFields({ columns, row_count: rowCount }, hints, learners) {
  const hasText = hints.text_columns.length > 0;
  const likely = hasText || rowCount < FEW_ROWS ? "auto" : QUICK;
  const usual = question(
    "How hard should it try?",
    USUAL.filter(([name]) => hasText || name !== "text"),
  );
  const [learner, method] = [select([]), select([])];
  const folds = numberInput(MOST_FOLDS, { min: 2, max: 50 });
  const seed = numberInput(0, { min: 0, max: 2 ** 32 - 1 });
  const prediction = select(
    columns.filter(({ type }) => type === "number").map(({ name }) => [name, name]),
    "prediction",
  );
  const predictionField = field("Column with your model's prediction", prediction);
  let foldsAreTyped = false;
  // Until the reader picks one, each learner gets its own default, which is its first.
  let pickedMethod = null;

  /** `size` is the number of rows, or of people, that the fit gets. */
  function follow(task, size) {
    const known = learnerOptions(learners, task);
    const wanted = known.some(([name]) => name === learner.value) ? learner.value : null;
    setOptions(learner, known, wanted ?? likely);
    usual.pick(learner.value);
    const { methods } = learners.get(learner.value);
    setOptions(
      method,
      methods.map((name) => [name, METHODS[name]]),
      pickedMethod,
    );
    folds.disabled = method.value !== "cross";
    if (!foldsAreTyped) {
      folds.value = Math.min(Math.max(Math.floor(size / ROWS_A_FOLD), 2), MOST_FOLDS);
    }
    predictionField.hidden = learner.value !== "predictions";
  }

  usual.node.addEventListener("change", () => (learner.value = usual.value()));
  method.addEventListener("change", () => (pickedMethod = method.value));
  folds.addEventListener("input", () => (foldsAreTyped = true));
  return {
    node: usual.node,
    moreFields: [
      field("Learner", learner),
      field("Method", method),
      field("Folds", folds, "The rows are cut into this many parts. Small tables need fewer."),
      field("Seed", seed, "The same seed gives the same predictor."),
      predictionField,
    ],
    follow,
    values: () => ({
      learner: learner.value,
      method: method.value,
      ...(!folds.disabled && { folds: folds.valueAsNumber }),
      ...(!predictionField.hidden && { prediction_column: prediction.value }),
      seed: seed.valueAsNumber,
    }),
  };
}
