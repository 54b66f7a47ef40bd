// The choice of learner: in plain words first, and by name and method for those who want it.

import { learnerOptions } from "../predictors/learners.js";
import { field, numberInput, question, select, setOptions } from "../ui/fields.js";
import { percentInput } from "../ui/percent-input.js";

const QUICK = "gradient_boosting";
// Stands for whichever learner reads a model's outputs for the task.
const OWN = "own";
const USUAL = [
  [QUICK, "Quick", "One good all-round model."],
  ["auto", "Best", "Blends several, and reads text too. It takes about four times as long."],
  ["text", "Text", "Learns from the words in free text."],
  ["embedding", "Meaning", "Learns from what free text means, by a pretrained encoder."],
  [OWN, "My own model", "Its answers are columns of this file."],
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

export function learnerFields({ row_count: rowCount }, hints, learners, encoders, earlier) {
  const hasText = hints.text_columns.length > 0;
  const likely = hasText || rowCount < FEW_ROWS ? "auto" : QUICK;
  const isOffered = { text: hasText, embedding: hasText && encoders.length > 0 };
  const usual = question(
    "How hard should it try?",
    USUAL.filter(([name]) => isOffered[name] ?? true),
  );
  const [learner, method] = [select([]), select([])];
  const folds = numberInput(earlier.folds ?? MOST_FOLDS, { min: 2, max: 50 });
  const seed = numberInput(earlier.seed ?? 0, { min: 0, max: 2 ** 32 - 1 });
  const calibrating = percentInput(earlier.calibration_fraction ?? undefined, { required: false });
  const calibratingField = field(
    "Rows that calibrate (%)",
    calibrating.input,
    "With more, a policy can settle more, but the model learns from fewer.",
  );
  const encoder = select(
    encoders.map((name) => [name, name]),
    earlier.encoder,
  );
  const encoderField = field("Encoder", encoder);
  let foldsAreTyped = Boolean(earlier.folds);
  let pickedLearner = earlier.learner;
  // Until the reader picks one, each learner gets its own default, which is its first.
  let pickedMethod = earlier.method;

  /** `size` is the number of rows, or of people, that the fit gets. */
  function follow(task, size) {
    const known = learnerOptions(learners, task);
    const isPicked = (name) =>
      name === pickedLearner || (pickedLearner === OWN && learners.get(name).reads_outputs);
    setOptions(learner, known, known.find(([name]) => isPicked(name))?.[0] ?? likely);
    const { methods, reads_outputs: isOwn } = learners.get(learner.value);
    usual.pick(isOwn ? OWN : learner.value);
    setOptions(
      method,
      methods.map((name) => [name, METHODS[name]]),
      pickedMethod,
    );
    folds.disabled = method.value !== "cross";
    if (!foldsAreTyped) {
      folds.value = Math.min(Math.max(Math.floor(size / ROWS_A_FOLD), 2), MOST_FOLDS);
    }
    calibratingField.hidden = calibrating.input.disabled = method.value !== "split" || isOwn;
    encoderField.hidden = learner.value !== "embedding" || !encoders.length;
  }

  usual.node.addEventListener("change", () => (pickedLearner = usual.value()));
  learner.addEventListener("change", () => (pickedLearner = learner.value));
  method.addEventListener("change", () => (pickedMethod = method.value));
  folds.addEventListener("input", () => (foldsAreTyped = true));
  return {
    node: [usual.node, encoderField],
    moreFields: [
      field("Learner", learner),
      field("Method", method),
      field("Folds", folds, "The rows are cut into this many parts. Small tables need fewer."),
      calibratingField,
      field("Seed", seed, "The same seed gives the same predictor."),
    ],
    follow,
    typedFolds: () => (foldsAreTyped ? folds.valueAsNumber : undefined),
    values: () => ({
      learner: learner.value,
      method: method.value,
      ...(!folds.disabled && { folds: folds.valueAsNumber }),
      ...(!calibratingField.hidden && { calibration_fraction: calibrating.value() || undefined }),
      ...(!encoderField.hidden && { encoder: encoder.value }),
      seed: seed.valueAsNumber,
    }),
  };
}
