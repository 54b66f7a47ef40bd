// A predictor's settings in plain words.

import { find } from "../api/find.js";
import { linkTo } from "../resources.js";
import { capitalised, count, counted, magnitude, percent } from "../ui/format.js";
import { badge } from "../ui/notices.js";
import { disclosure, facts } from "../ui/page.js";
import { describeFit, loadLearners } from "./learners.js";

export const isOfClasses = ({ task }) => task !== "regression";

const MOST_NAMED = 12;
const STATUS_TONES = { ready: "good", failed: "bad" };

export const statusBadge = ({ status }) =>
  badge(STATUS_TONES[status] ?? "plain", capitalised(status));

export const liveBadge = ({ name, status, is_live: isLive }) =>
  name && status === "ready" && (isLive ? badge("good", "Live") : badge("plain", "Not live"));

export async function settingsFacts(predictor) {
  const dataset = await find("datasets", predictor.dataset_id);
  const absent = predictor.dataset_id ? "It was deleted" : "None: it was imported from a file";
  const shares = Object.entries(predictor.label_shares ?? {});
  return facts([
    ["Dataset", dataset ? linkTo("datasets", dataset) : absent],
    ["Answer in", predictor.label_column],
    ["Learner and method", describeFit(await loadLearners(), predictor)],
    ["Encoder", predictor.encoder],
    ["Columns used", columnNames(predictor.features)],
    ["They hold", predictor.probability_columns && predictor.outputs],
    ["Shares in real use", shares.map(([name, one]) => `${name} ${percent(one)}`).join(", ") || null],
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

function columnNames(names) {
  const text = names.join(", ") || "None";
  return names.length > MOST_NAMED ? disclosure(counted(names.length, "column"), text) : text;
}
