// Labelled rows to measure on: those held out of a predictor's fit, or a file.

import { find } from "../api/find.js";
import { el } from "../ui/dom.js";
import { switcher } from "../ui/fields.js";
import { datasetPicker } from "./dataset-picker.js";

/** @import { Predictor } from "../api/types.js" */

const SOURCES = [
  ["held out", "Held-out rows"],
  ["other", "Other rows"],
];

/**
 * The service finds them again in the dataset, so that must still be there.
 * @param {Predictor} predictor
 */
export async function hasHeldOutRows({ evaluation, requested, dataset_id: datasetId }) {
  const wereKeptOut = evaluation && !evaluation.of_earlier_fit && requested;
  return Boolean(wereKeptOut && (await find("datasets", datasetId)));
}

/** @param {Predictor} predictor */
export async function testRows(predictor) {
  const picker = await datasetPicker(predictor, [predictor.label_column], { preselect: false });
  const about = "They need true labels, and must be a fair sample that no fit has seen.";
  const other = el("div.stack", el("p.hint", about), picker.node);
  const show = (/** @type {string} */ source) => (other.hidden = source === "held out");
  other.hidden = await hasHeldOutRows(predictor);
  return {
    node: [other.hidden && switcher("Rows to test on", SOURCES, "held out", show), other],
    isChosen: () => other.hidden || Boolean(picker.dataset()),
    ready: async () => other.hidden || picker.ready(),
    body: () => (other.hidden ? { held_out: true } : picker.body()),
  };
}
