// Where the reader's own model has left its answers: in which columns, and in what form.

import { el } from "../ui/dom.js";
import { field, select, setOptions, suggestingField, textInput } from "../ui/fields.js";

/** @import { Dataset, FitSettings } from "../api/types.js" */

const LIKE_A_PREDICTION = /predict|pred$|^pred|forecast|estimate|y_?hat/i;
const OUTPUTS = [
  ["probabilities", "Probabilities"],
  ["logits", "Logits, or log-odds"],
];

/**
 * @param {Dataset["columns"]} columns
 * @param {FitSettings} earlier
 * @param {string[]} someLabels Only suggestions.
 */
export function ownModelFields(columns, earlier, someLabels) {
  const given = Object.entries(earlier.probability_columns ?? {});
  const [loneLabel, loneColumn] = given.length === 1 ? given[0] : [];
  const [prediction, lone] = [select([]), select([])];
  const [label, outputs] = [
    textInput({ required: true, value: loneLabel }),
    select(OUTPUTS, earlier.outputs),
  ];
  const labelField = suggestingField("The label that it speaks for", label, someLabels);
  const ofNumbers = el("fieldset", field("Column with your model's prediction", prediction));
  const ofClasses = el(
    "fieldset",
    el(
      "div.fields.wide",
      field("Your model's columns", lone, "A single column is enough where there are two labels."),
      labelField,
      field("Your model's columns hold", outputs),
    ),
  );
  prediction.required = true;
  let isFirst = true;

  /**
   * @param {FitSettings} label
   * @param {boolean} isOwnModel
   */
  function follow({ label_column: answer, task }, isOwnModel) {
    const names = columns
      .filter(({ name, type }) => type === "number" && name !== answer)
      .map(({ name }) => name);
    const wanted = isFirst ? earlier.prediction_column : prediction.value;
    // A wrong guess would be fitted without complaint, so without a telling name there is none.
    const likely =
      names.find((name) => name === wanted) ?? names.find((name) => LIKE_A_PREDICTION.test(name));
    setOptions(prediction, [["", "Choose…"], ...names.map((name) => [name, name])], likely);
    setOptions(
      lone,
      [["", "One for each label"], ...names.map((name) => [name, `Only ${name}`])],
      isFirst ? loneColumn : lone.value,
    );
    isFirst = false;
    // A disabled field is not validated.
    ofNumbers.hidden = ofNumbers.disabled = !isOwnModel || task !== "regression";
    ofClasses.hidden = ofClasses.disabled = !isOwnModel || task === "regression";
    labelField.hidden = label.disabled = !lone.value;
  }

  function values() {
    if (!ofNumbers.hidden) return { prediction_column: prediction.value };
    if (ofClasses.hidden) return {};
    // Several columns that an earlier fit named one by one stay as they were.
    const named = lone.value ? [[label.value, lone.value]] : given.length > 1 && given;
    return {
      outputs: outputs.value,
      ...(named && { probability_columns: Object.fromEntries(named) }),
    };
  }

  return { node: [ofNumbers, ofClasses], follow, values };
}
