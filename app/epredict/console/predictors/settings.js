// A predictor's settings in plain words.

import { hrefOf } from "../resources.js";
import { el } from "../ui/dom.js";
import { capitalised, count, magnitude, percent } from "../ui/format.js";
import { badge } from "../ui/notices.js";
import { facts } from "../ui/page.js";
import { describeFit, loadLearners } from "./learners.js";

export const isOfClasses = ({ task }) => task !== "regression";

const STATUS_TONES = { ready: "good", failed: "bad" };

export const statusBadge = ({ status }) =>
  badge(STATUS_TONES[status] ?? "plain", capitalised(status));

export async function settingsFacts(predictor) {
  return facts([
    [
      "Dataset",
      predictor.dataset_id
        ? el("a", { href: hrefOf("datasets", predictor.dataset_id) }, predictor.dataset_id)
        : "None: it was imported from a file",
    ],
    ["Learner and method", describeFit(await loadLearners(), predictor)],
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
