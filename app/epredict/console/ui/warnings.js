// The service's warnings. Its wording names API fields, so a plain headline goes first.

import { withControlNames } from "./control-names.js";
import { el } from "./dom.js";
import { notice } from "./notices.js";
import { explanation } from "./page.js";

const MOST_NAMED = 5;

function suspects({ columns }) {
  if (!columns) return "a column";
  const named = columns.slice(0, MOST_NAMED).map((name) => `“${name}”`);
  return named.join(", ") + (columns.length > MOST_NAMED ? " and others" : "");
}

/** Each of these means that the figures beside it may not hold on new rows. */
const UNDERMINING = {
  repeated_entities: (warning) =>
    `Several rows may be about the same person, going by ${suspects(warning)}. If so, the ` +
    "figures are too good, and new people get no promise.",
  time_order: (warning) =>
    `The rows are in time order, by ${suspects(warning)}. A test on shuffled rows cannot show ` +
    "whether the predictor still works on later ones.",
  duplicate_rows: () =>
    "Many rows are copies of others. A copy is tested against its own twin, so the figures are " +
    "too good, and new rows get no promise.",
  neighbouring_rows_alike: (warning) =>
    "Rows that lie together in the file are alike" +
    (warning.columns.length ? `, and seem to be grouped by ${suspects(warning)}` : "") +
    ". If they are about one person, sample or place, the figures are too good, and new ones " +
    "get no promise.",
  gaps_in_features: (warning) =>
    `Some rows have gaps in ${suspects(warning)}. This learner gives no promise for those.`,
  selective_labels: () =>
    "Only some kinds of row seem to get a true label. If so, no promise holds, these figures " +
    "mislead, and the alarm can ring without cause.",
  bounds_withdrawn: () =>
    "A labelled row was erased, so the drift alarm and the bounds have stopped: with this " +
    "learner they would no longer be reliable.",
  leaking_feature: (warning) =>
    `The answer can be read almost perfectly from ${suspects(warning)}. If that is known only ` +
    "afterwards, the predictor will fail on new rows.",
  too_many_misses: () => "The true answer was ruled out more often than the error level allows.",
  hidden_drift: () => "The data changes over time, so the promise does not hold on later rows.",
  nothing_held_out: () => "No rows were held out, so a change over time would go unseen.",
  teaching_twins: () =>
    "Rows that only teach have copies among those that test. So the figures are too good, and " +
    "no promise holds.",
  teaching_entities: () =>
    "Some people have both rows that only teach and rows that test. So the figures are too " +
    "good, and no promise holds.",
  training_data: () => "The predictor was fitted on some of these rows. No promise covers those.",
  known_entities: () =>
    "The predictor was fitted on some of these people. No promise covers those.",
  entities_not_named: () => "The rows do not say whom they are about. Each must be someone new.",
  columns_swapped: () => "The columns of probabilities seem to be matched to the wrong labels.",
  unknown_label: () => "Some true labels are new to the predictor. No promise covers those.",
  label_looks_continuous: () => "The answer looks like a number, but was fitted as a category.",
};

const LIMITING = {
  label_looks_like_classes: () => "The answer looks like a category, but was fitted as a number.",
  too_few_calibration_rows: () =>
    "There are too few rows to rule anything out at this error level.",
  e_values_too_small: () => "The evidence is too weak to rule anything out at this error level.",
  small_group: () => "Some groups have too few rows to rule anything out at this error level.",
  nothing_accepted: () =>
    "No row could be settled: too few past cases were both confident and right to show so low an " +
    "error rate. Allow more error, or see the details for what else would help.",
  labels_not_settled: () => "Some of the answers that may be automatic were never settled.",
  dominant_feature: (warning) =>
    `The answers rest mostly on ${suspects(warning)}. Will that be known when you need them?`,
  audits_waiting: () => "Audits wait for people. Until they are reviewed, their errors go unseen.",
  look_held_up: () => "The oldest waiting cases hold up the next look. Review or erase them.",
  logits_look_like_probabilities: () => "The columns were read as logits, but look like chances.",
  blank_feature: (warning) =>
    `Nothing was learned from ${suspects(warning)}: every row with a label is blank there.`,
  labels_look_balanced: () =>
    "Both labels have exactly as many rows. If real cases have other shares, no promise holds " +
    "for them: fit again, and answer “Was the file balanced?”.",
  singleton_labels: () =>
    "Many labels were seen only once, so new rows may bring others. No promise covers those.",
  outside_the_model: () => "Some rows are unlike any that it was fitted on, so their ranges have no limits.",
  labels_waiting: () =>
    "Some of the session's cases had no label yet. It is best to review them, and refit.",
  training_rows_gone: () =>
    "The old training rows are not here, so it learned only from the session's.",
  rows_without_a_number: () =>
    "Cases answered “none of these” were left out, so no promise covers such cases. Begin its " +
    "session on probation.",
  tied_times: () => "So many rows share one time that the test could not be on just the latest.",
  too_few_held_out: () => "Too few rows are left to test on. Test on a larger share, or add rows.",
  small_batch: () => "These are too few rows for a promise about the batch to say much.",
  threshold_swings: () =>
    "More labels came at once than expected, so the bar swings: answers are by turns too bold " +
    "and too cautious.",
};

/** Nothing is amiss, but the reader may want to know. */
const REMARKS = {
  rows_not_used: () => "Some rows were set aside, so that the test is on new people at later times.",
  columns_left_out: (warning) =>
    `Left out as an id, as free text, or as blank or never changing: ${suspects(warning)}.`,
  report_of_earlier_fit: () =>
    "The report is of an earlier fit. This predictor has since learned from the held-out rows.",
};

/** The detail of these names the columns or the values, so it stays in sight after a lead. */
const READINGS = {
  units_read: "Units became numbers.",
  compact_dates: "Numbers became dates.",
  percent_values: "Percentages became fractions.",
  case_merged: "Spellings were merged.",
  columns_renamed: "Columns were renamed.",
  id_column: "Ids are left out.",
  text_column: "Free text is set apart.",
  constant_column: "Columns that say nothing are left out.",
};
const DOUBTFUL_READINGS = {
  spill_columns: "Some texts may have been cut.",
  date_serials: "Some numbers may be dates.",
  trailing_minus: "A minus after a number made it negative.",
  mixed_currencies: "Currencies are mixed.",
  mixed_column: "A column mixes kinds of value.",
  stray_values: "Some cells were read as missing.",
  ambiguous_number: "Some numbers can be read two ways.",
  ambiguous_date: "Some dates can be read two ways.",
  read_as_seconds: "Plain numbers were read as seconds.",
  unseen_category: "Some values are new to the predictor.",
  text_as_category: "Free text is not read as text.",
  rare_labels: "Some labels are rare.",
  similar_labels: "Some labels look alike.",
  label_looks_missing: "A label may mean “not known”.",
};

export const undermines = ({ code }) => code in UNDERMINING;

/** The warnings of some predictors, reports or replies, each once. */
export function allWarnings(...sources) {
  const all = sources.flatMap((source) => source?.warnings ?? []);
  return [...new Map(all.map((warning) => [warning.detail, warning])).values()];
}

/** A reply's warnings, after those that put everything from its predictor in doubt. */
export function withDoubts(predictor, reply) {
  const doubts = allWarnings(predictor, predictor.evaluation).filter(undermines);
  return allWarnings({ warnings: doubts }, reply);
}

/** `remedyFor(warning)` may give a control that mends it. */
export function warningNotices(warnings, remedyFor) {
  return warnings.map((warning) => {
    const headline = { ...UNDERMINING, ...LIMITING, ...REMARKS }[warning.code]?.(warning);
    const detail = withCodeSpans(withControlNames(warning.detail));
    if (!headline) {
      const lead = { ...READINGS, ...DOUBTFUL_READINGS }[warning.code];
      const tone = warning.code in READINGS ? "done" : "warning";
      return notice(tone, lead && el("strong", lead, " "), detail);
    }
    return notice(
      warning.code in REMARKS ? "done.stack" : "warning.stack",
      el("p", undermines(warning) ? el("strong", headline) : headline),
      remedyFor?.(warning),
      explanation("Details", detail),
    );
  });
}

/** The service's messages put the names of settings between backticks. */
function withCodeSpans(detail) {
  return detail.split(/`(\w+)`/).map((part, at) => (at % 2 ? el("code", part) : part));
}
