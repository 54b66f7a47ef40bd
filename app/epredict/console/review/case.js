// One case as a reviewer sees it. No probability, e-value or set is shown, since a sure answer
// would give an audit away.

import { el } from "../ui/dom.js";
import { entryForm } from "../ui/entry-form.js";
import { field, numberInput, select } from "../ui/fields.js";
import { count, quantity } from "../ui/format.js";
import { rowValues } from "../ui/row-values.js";
import { NONE_OF_THESE } from "./desk.js";
import { reasonsList } from "./reasons.js";

/** @import { Schemas } from "../api/types.js" */
/** @import { Case, Label } from "./desk.js" */
/** @typedef {(label: Label) => void} OnAnswer */

// One for each of the keys 1 to 9.
const MOST_BUTTONS = 9;
const BUTTONS_AMONG_MANY = 5;
const byText = new Intl.Collator("en", { numeric: true }).compare;

/** @param {{id?: string | null, step: number}} one */
export const caseTitle = ({ id, step }) => (id ? `Case ${id}` : `Step ${count(step)}`);

/** @param {Case} one */
export const modelsAnswer = ({ prediction }) =>
  "label" in prediction ? prediction.label : quantity(prediction.value);

/**
 * A button that a key presses too.
 * @param {string} key
 * @param {unknown} content
 * @param {() => void} act
 * @param {string} [tone]
 */
export function keyButton(key, content, act, tone = "secondary") {
  // The second click of a double click would land on the next case.
  const onclick = (/** @type {MouseEvent} */ event) => event.detail < 2 && act();
  return el(
    `button.keyed.${tone}`,
    { type: "button", "aria-keyshortcuts": key, onclick },
    el("kbd", { "aria-hidden": "true" }, key),
    content,
  );
}

/**
 * @param {Case} one
 * @param {{isBlind: boolean, onAnswer: OnAnswer, otherAction: HTMLElement}} how
 */
export function caseView(one, { isBlind, onAnswer, otherAction }) {
  const { prediction, reasons } = one;
  const hidden = [one.label_column, ...(isBlind ? one.output_columns : [])];
  const answers =
    "label" in prediction
      ? labelChoices(prediction, isBlind, onAnswer)
      : numberForm(isBlind ? null : modelsAnswer(one), onAnswer);
  const none = keyButton("N", "None of these", () => onAnswer(NONE_OF_THESE));
  return el(
    "div.columns.case",
    el("section.card", el("h2", { tabindex: -1 }, caseTitle(one)), rowValues(one.row, hidden)),
    el(
      "div.sections",
      el(
        "section.card",
        el("h2", "What is its ", el("em", one.label_column), "?"),
        answers,
        el("div.aside.wrapping", none, otherAction),
      ),
      !isBlind && reasons && el("section.card", reasonsList(reasons, subjectOfReasons(one))),
    ),
  );
}

/** @param {Case} one */
const subjectOfReasons = ({ prediction, proposal }) =>
  "label" in prediction ? String(proposal ?? prediction.label) : null;

/**
 * @param {Schemas["Prediction"]} prediction
 * @param {boolean} isBlind
 * @param {OnAnswer} onAnswer
 */
function labelChoices({ e_values: eValues, label: best }, isBlind, onAnswer) {
  // A refit may have learned "none of these" as a label, but that has a button already.
  const labels = Object.keys(eValues)
    .filter((label) => label !== NONE_OF_THESE)
    .toSorted(byText);
  const others = labels.filter((label) => label !== best);
  const ordered = isBlind ? labels : [best, ...others.toSorted((a, b) => eValues[a] - eValues[b])];
  const areMany = labels.length > MOST_BUTTONS;
  // Any few of many labels would either give the model's answer away, or favour the first.
  const shown = areMany ? ordered.slice(0, isBlind ? 0 : BUTTONS_AMONG_MANY) : ordered;
  const buttons = shown.map((label, at) => {
    const mark = !isBlind && label === best && el("span.hint", " the model's answer");
    return keyButton(String(at + 1), [el("span", label), mark], () => onAnswer(label));
  });
  if (!areMany) return el("div.choices", buttons);
  const any = select([["", "Choose…"], ...labels.map((label) => [label, label])]);
  any.required = true;
  return [
    shown.length > 0 && el("div.choices", buttons),
    entryForm(field(isBlind ? "Answer" : "Another answer", any), "Record", () =>
      onAnswer(any.value),
    ),
  ];
}

/**
 * @param {string | null} suggested
 * @param {OnAnswer} onAnswer
 */
function numberForm(suggested, onAnswer) {
  const input = numberInput(null, { step: "any" });
  const hint = suggested && `The model's answer is ${suggested}.`;
  return [
    hint && el("p", hint),
    entryForm(field("True value", input), "Record", () => onAnswer(input.valueAsNumber)),
  ];
}
