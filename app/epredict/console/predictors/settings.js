// A predictor's settings in plain words.

import { hrefOf } from "../resources.js";
import { el } from "../ui/dom.js";
import { capitalised, count, magnitude, percent } from "../ui/format.js";
import { badge } from "../ui/notices.js";
import { facts } from "../ui/page.js";

export const LEARNERS = {
  gradient_boosting: "Gradient boosting",
  auto: "A blend of learners",
  text: "Words of free text",
  random_forest: "Random forest",
  logistic_regression: "Logistic regression",
  neural_network: "Neural network",
  probabilities: "Probabilities from your own model",
  nearest_neighbors: "Nearest neighbours",
  svm: "Support vector machine",
};

/** For a predictor or a sample. The console cannot yet fit or show a regression. */
export const isOfClasses = ({ task }) => task !== "regression";

const STATUS_TONES = { ready: "good", failed: "bad" };

export const statusBadge = ({ status }) =>
  badge(STATUS_TONES[status] ?? "plain", capitalised(status));

export const describeFit = ({ learner, method }) => `${LEARNERS[learner] ?? learner}, ${method}`;

export function settingsFacts(predictor) {
  return facts([
    [
      "Dataset",
      predictor.dataset_id
        ? el("a", { href: hrefOf("datasets", predictor.dataset_id) }, predictor.dataset_id)
        : "None: it was imported from a file",
    ],
    ["Learner and method", describeFit(predictor)],
    ["Features", count(predictor.features.length)],
    ["Groups by", predictor.group_by.join(", ") || null],
    ["Held out", percent(predictor.holdout_fraction)],
    ["Folds", predictor.folds],
    ["Calibration rows", predictor.calibration_sizes?.map(count).join(", ")],
    ["Score", predictor.score],
    ["Smoothing", predictor.smoothing && magnitude(predictor.smoothing)],
    ["Seed", predictor.seed],
  ]);
}
