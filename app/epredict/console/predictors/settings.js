// A predictor's settings in plain words.

import { hrefOf } from "../resources.js";
import { el } from "../ui/dom.js";
import { capitalised, count, magnitude, percent } from "../ui/format.js";
import { badge } from "../ui/notices.js";
import { facts } from "../ui/page.js";

/** Without a `task` a learner does both, and without `methods` it is cross or split. */
export const LEARNERS = {
  gradient_boosting: { title: "Gradient boosting" },
  auto: { title: "A blend of learners", readsText: true },
  text: { title: "Words of free text", readsText: true },
  random_forest: { title: "Random forest" },
  logistic_regression: { title: "Logistic regression", task: "classification" },
  linear_regression: { title: "Linear regression", task: "regression" },
  neural_network: { title: "Neural network" },
  probabilities: {
    title: "Your own model's probabilities",
    task: "classification",
    methods: ["split"],
  },
  predictions: { title: "Your own model's predictions", task: "regression", methods: ["split"] },
  nearest_neighbors: { title: "Nearest neighbours", task: "classification", methods: ["full"] },
  svm: { title: "Support vector machine", task: "classification", methods: ["full"] },
  gaussian: { title: "Linear with Gaussian noise", task: "regression", methods: ["full"] },
};

export const isOfClasses = ({ task }) => task !== "regression";

const STATUS_TONES = { ready: "good", failed: "bad" };

export const statusBadge = ({ status }) =>
  badge(STATUS_TONES[status] ?? "plain", capitalised(status));

export const describeFit = ({ learner, method }) =>
  `${LEARNERS[learner]?.title ?? learner}, by the ${method} method`;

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
    ["People named by", predictor.entity_column],
    ["…up to the last", predictor.entity_prefix],
    ["Copies of a row", predictor.duplicates_as_one ? "Count once" : null],
    ["Time order", predictor.time_column ?? (predictor.in_time_order ? "That of the file" : null)],
    ["Groups by", predictor.group_by.join(", ") || null],
    ["Own groups", predictor.groups.map(({ name }) => name).join(", ") || null],
    ["Held out", percent(predictor.holdout_fraction)],
    ["Folds", predictor.folds],
    ["Calibration rows", predictor.calibration_sizes?.map(count).join(", ")],
    ["Score", predictor.score],
    ["Smoothing", predictor.smoothing && magnitude(predictor.smoothing)],
    ["Seed", predictor.seed],
  ]);
}
