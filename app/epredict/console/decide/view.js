// Deciding: which rows the predictor may settle alone at an error that the reader can bear.

import { calls } from "../api/calls.js";
import { carriedColumns } from "../answers/carried.js";
import { workbench } from "../answers/workbench.js";
import { PEOPLE_EQUALLY } from "../predictors/promise.js";
import { selectionAt, wrongShare } from "../report/verdict.js";
import { datasetPicker } from "../rows/dataset-picker.js";
import { el } from "../ui/dom.js";
import { question } from "../ui/fields.js";
import { roughShare, share } from "../ui/format.js";
import { levelSlider } from "../ui/level-slider.js";
import { card } from "../ui/page.js";
import { decisions } from "./decisions.js";

const VALUES_A_ROW = 8;
const waysFor = ({ entity_column: person }) => [
  [
    "batch",
    "As one batch",
    "Usually settles more. Needs one row for each person, chosen without looking.",
  ],
  [
    "standing",
    "Row by row",
    `One fixed bar, however the rows are batched. ${person ? PEOPLE_EQUALLY : ""}`,
  ],
];
const CHOOSE_FIRST =
  "Choose it from what an error costs you. If you pick it to suit these rows, the promise no longer holds.";

export async function decideView(predictor) {
  const source = await datasetPicker(predictor);
  const level = levelSlider("Error that you can bear", ["Fewer errors", "More automatic"]);
  const way = question("How are the rows decided?", waysFor(predictor), "batch");
  const estimate = el("p", { "aria-live": "polite" });

  function showEstimate() {
    const tradeOffs = predictor.evaluation?.trade_offs;
    const found = way.value() === "batch" && tradeOffs && selectionAt(tradeOffs, level.value());
    estimate.hidden = !found;
    if (!found) return;
    estimate.textContent = found.accepted_count
      ? `On the held-out rows, this settled ${roughShare(found.accepted_count / tradeOffs.case_count)}, and ${share(wrongShare(found))} of those were wrong.`
      : "On the held-out rows, this settled nothing.";
  }

  const settingsCard = card(
    "Tolerable error",
    CHOOSE_FIRST,
    level.node,
    estimate,
    // A full predictor has no probabilities to set a bar on.
    predictor.method !== "full" && way.node,
  );
  settingsCard.addEventListener("input", showEstimate);
  showEstimate();
  return workbench({
    source,
    rowsCard: card("Rows to decide", "They need no labels."),
    settingsCard,
    submit: "Decide",
    idle: "Choose some rows, to see which are automatic and which go to review.",
    width: VALUES_A_ROW,
    call: ({ body, dataset }) =>
      calls.select(predictor.id, {
        ...body,
        false_discovery_rate: level.value(),
        standing: way.value() === "standing",
        id_columns: carriedColumns(dataset, predictor),
      }),
    prepare: ({ dataset }) => decisions(predictor, dataset),
  });
}
