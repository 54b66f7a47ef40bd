// What the fit form opens with: an earlier predictor's settings, or what was last typed there.

import { find } from "../api/find.js";
import { draft } from "../ui/drafts.js";
import { checkbox } from "../ui/fields.js";

/** @import { Dataset, FitSettings, Predictor } from "../api/types.js" */

/** Settings that the form has no field for, in its words. */
const UNASKED = {
  entity_prefix: "people named by the first part of a value",
  duplicates_as_one: "copies counted once",
  calibration_column: "rows that only teach",
  learn_from_holdout: "learning from the held-out rows",
  learner_params: "the learner's own settings",
  labels: "the list of labels",
  scale_column: "the column of scales",
  smoothing: "the smoothing",
  knee: "the knee",
};

/** @type {(dataset: Dataset, like?: string) => string} */
export const draftName = ({ id }, like) => `fit ${id} ${like ?? ""}`;

/**
 * @param {Dataset} dataset
 * @param {string | undefined} like The id of a predictor to start from.
 * @returns {Promise<FitSettings>}
 */
export async function earlierSettings(dataset, like) {
  const typed = draft(draftName(dataset, like));
  /** @type {Predictor | null} */
  const predictor = typed ? null : await find("predictors", like);
  if (!predictor) return typed ?? {};
  /** @type {FitSettings} */
  const settings = predictor.requested ?? {
    ...predictor,
    learner_params: {},
    labels: null,
    smoothing: null,
    knee: null,
  };
  const { label_column, task, learner, name } = predictor;
  const own = { ...settings, label_column, task, learner, name };
  if (dataset.id === predictor.dataset_id) return own;
  // A session's rows are in the order in which they came, with the real shares and labels.
  const lacksTimes = !dataset.columns.some((column) => column.name === own.time_column);
  const order = own.time_column && lacksTimes && { time_column: null, in_time_order: true };
  return { ...own, ...order, label_shares: null, labels: null, calibration_column: null };
}

/** @param {FitSettings} earlier */
export function unaskedSettings(earlier) {
  const isSet = (/** @type {unknown} */ value) =>
    value && (typeof value !== "object" || Object.keys(value).length > 0);
  const found = Object.entries(earlier).filter(([name, value]) => name in UNASKED && isSet(value));
  const words = Object.entries(UNASKED).filter(([name]) => found.some(([own]) => own === name));
  const keep = checkbox(
    "Keep the earlier fit's other settings",
    true,
    words.map(([, text]) => text).join("; "),
  );
  return {
    node: found.length > 0 && keep.node,
    values: () => (keep.isTicked() ? Object.fromEntries(found) : {}),
  };
}
