// The buttons that mend what a warning found.

import { calls } from "../api/calls.js";
import { find } from "../api/find.js";
import { sendOnce } from "../api/once.js";
import { USUAL_HOLDOUT } from "../fit/form.js";
import { hrefOf } from "../resources.js";
import { go } from "../router.js";
import { actionForm } from "../ui/action-form.js";
import { el } from "../ui/dom.js";
import { percent } from "../ui/format.js";
import { linkButton } from "../ui/page.js";

const MOST_SUSPECTS = 3;
const MORE_TO_CALIBRATE = 0.5;

const byEntity = (columns, { features }, _, { entity_prefix: prefix }) =>
  columns.slice(0, MOST_SUSPECTS).map((name) => [
    `Fit again, with people named by ${prefix ? "the first part of " : ""}“${name}”`,
    {
      entity_column: name,
      entity_prefix: prefix,
      duplicates_as_one: undefined,
      features: features && without(features, [name]),
    },
  ]);

const withoutColumns = (columns, _, { features }) => [
  [
    `Fit again without ${columns.length === 1 ? `“${columns[0]}”` : "these columns"}`,
    { features: without(features, columns) },
  ],
];

/** Where the warning says what the split method would give, the button follows it. */
function calibratingMore(_, __, { method, calibration_fraction: now }, { detail }) {
  if (detail.includes("'split'") && !detail.includes("would give them")) return [];
  const advised = [...detail.matchAll(/`calibration_fraction` of (0\.\d+)/g)];
  const fraction = Math.max(MORE_TO_CALIBRATE, ...advised.map(([, one]) => Number(one)));
  if (method !== "cross" && (now ?? 1) >= fraction) return [];
  const part = fraction === MORE_TO_CALIBRATE ? "half" : `${percent(fraction)} of`;
  const settings = { method: "split", calibration_fraction: fraction };
  return [[`Fit again, and calibrate on ${part} the rows`, settings]];
}

/** Each gives [text of the button, settings to change] pairs. */
const REFITS = {
  repeated_entities: byEntity,
  neighbouring_rows_alike: byEntity,
  duplicate_rows: (_, { entity_column: person, learner }) =>
    person || learner === "gaussian"
      ? []
      : [["Fit again, and count copies once", { duplicates_as_one: true }]],
  logits_look_like_probabilities: () => [["Fit again as probabilities", { outputs: undefined }]],
  time_order: (columns) =>
    columns
      .slice(0, MOST_SUSPECTS)
      .map((name) => [`Fit again, and test on the latest by “${name}”`, { time_column: name }]),
  leaking_feature: withoutColumns,
  dominant_feature: withoutColumns,
  nothing_accepted: calibratingMore,
  nothing_held_out: () => [["Fit again, and test on the latest rows", {}]],
  label_looks_continuous: (_, asked) => [["Fit again as a number", asTask("regression", asked)]],
  label_looks_like_classes: (_, asked) => [
    ["Fit again as a category", asTask("classification", asked)],
  ],
};
const ABOUT_DRIFT = ["too_many_misses", "hidden_drift"];

/** Without the predictor's dataset, a fit cannot be done again. */
export async function remediesOf(predictor) {
  const hasDataset = Boolean(await find("datasets", predictor.dataset_id));
  return (warning) => remedyFor(predictor, hasDataset, warning);
}

function remedyFor(predictor, hasDataset, warning) {
  const { code, columns = [] } = warning;
  if (ABOUT_DRIFT.includes(code)) {
    const href = hrefOf("predictors", predictor.id, "sessions");
    const text = "Start a session that adapts to change";
    return el("div.buttons", linkButton(text, `${href}/adaptive`, "secondary"));
  }
  if (!(code in REFITS) || !hasDataset) return null;
  if (!predictor.requested) {
    const href = hrefOf("datasets", predictor.dataset_id, `fit/${predictor.id}`);
    return el("div.buttons", linkButton("Fit again", href, "secondary"));
  }
  const refits = REFITS[code](columns, predictor.requested, predictor, warning);
  return refits.length ? refitForm(predictor, refits) : null;
}

function refitForm({ dataset_id: datasetId, name, is_live: isLive, requested }, refits) {
  const call = (at = 0) =>
    calls.fit({
      dataset_id: datasetId,
      name,
      // Mending a candidate or an old version must not replace the live one.
      live: isLive || !name,
      ...requested,
      holdout_fraction: requested.holdout_fraction || USUAL_HOLDOUT,
      ...refits[at][1],
    });
  const buttons = refits.map(([text], at) => el("button", { value: at }, text));
  const effect = isLive
    ? `Programs that use the name ${name} will then get the new one.`
    : "This one is kept.";
  return actionForm({
    fields: el("div.buttons", buttons, el("span.hint", effect)),
    call,
    run: async ({ value }) => go(hrefOf("predictors", (await sendOnce(call(value))).id)),
  });
}

const without = (names, unwanted) => names.filter((name) => !unwanted.includes(name));

/** Settings that belong to one task go back to their defaults. */
function asTask(task, { learner, label_column: label, group_by: groupBy }) {
  return {
    task,
    learner: ["auto", "text"].includes(learner) ? learner : undefined,
    group_by: without(groupBy, [label]),
    method: undefined,
    learner_params: undefined,
    labels: undefined,
    score: undefined,
    smoothing: undefined,
  };
}
