// Predicting: a set of labels or a range for each row, with the evidence behind it.

import { calls } from "../api/calls.js";
import { carriedColumns } from "../answers/carried.js";
import { workbench } from "../answers/workbench.js";
import { noPromiseOfItsOwn } from "../predictors/promise.js";
import { ruleField } from "../predictors/rules.js";
import { isOfClasses } from "../predictors/settings.js";
import { rowSource } from "../rows/source.js";
import { levelSlider } from "../ui/level-slider.js";
import { card } from "../ui/page.js";
import { manyResults, singleResult } from "./results.js";
import { hasProbabilities } from "./set-columns.js";

const OTHER_VALUES_A_ROW = 10;

export async function predictView(predictor) {
  const source = await rowSource(predictor);
  const [answer, small] = isOfClasses(predictor) ? ["set", "smaller"] : ["range", "narrower"];
  const level = levelSlider("Error level", ["Safer", `Bolder, ${small} ${answer}s`]);
  const rule = ruleField(predictor);
  const about =
    `The chance that you accept of a ${answer} missing the truth, on average over all rows. ` +
    noPromiseOfItsOwn(predictor);
  return workbench({
    source,
    rowsCard: card("Rows to predict", null),
    settingsCard: card("How sure?", about, level.node, rule.node),
    submit: "Predict",
    idle: `Predict some rows, to see each one's ${answer} and the evidence behind it.`,
    width: OTHER_VALUES_A_ROW + 2 * predictor.labels.length,
    call: ({ body, dataset }) =>
      calls.predict(predictor.id, {
        ...body,
        epsilon: level.value(),
        set_rule: rule.value(),
        ...(hasProbabilities(predictor) && { probabilities: true }),
        ...(dataset && { id_columns: carriedColumns(dataset, predictor) }),
      }),
    prepare: ({ body, dataset }) =>
      dataset ? manyResults(predictor, dataset) : singleResult(predictor, body.rows[0]),
  });
}
