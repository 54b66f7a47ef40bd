// Starting a session on a predictor, above those that it already has.

import { calls } from "../api/calls.js";
import { send } from "../api/client.js";
import { sendOnce } from "../api/once.js";
import { resourceTable } from "../lists.js";
import { outsideAdaptive } from "../predictors/promise.js";
import { RULES, rulesOf, usualRule } from "../predictors/rules.js";
import { hrefOf } from "../resources.js";
import { go } from "../router.js";
import { actionForm } from "../ui/action-form.js";
import { el } from "../ui/dom.js";
import {
  field,
  numberInput,
  probabilityInput,
  question,
  suggestingField,
  textInput,
} from "../ui/fields.js";
import { levelSlider } from "../ui/level-slider.js";
import { card, disclosure } from "../ui/page.js";

const ABOUT =
  "A session predicts each new row, then learns its true label. It keeps score, and rings an " +
  "alarm on strong signs that the model got worse. For one that decides too, set the policy.";
const adaptiveRule = (predictor) => [
  "adaptive",
  "Adaptive",
  "Moves its bar after each label, to keep the long-run error rate even as the data changes. " +
    `That leaves out ${outsideAdaptive(predictor)}, and a person's later rows.`,
];

export async function sessionsView(predictor, { rule, signal }) {
  const sessions = await resourceTable("sessions", signal, { predictor_id: predictor.id });
  return el(
    "div.sections",
    card("Watch it in use", ABOUT, startForm(predictor, rule, await idColumnsOf(predictor))),
    card("Its sessions", null, sessions),
  );
}

/** Only suggestions, so a training file that is gone does no harm. */
export async function idColumnsOf({ dataset_id: id }) {
  const dataset = id && (await send(calls.read("datasets", id)).catch(() => null));
  return (dataset?.columns ?? [])
    .filter((column) => column.left_out === "id")
    .map(({ name }) => name);
}

function startForm(predictor, firstRule, idColumns) {
  const level = levelSlider("Error level", ["Safer", "Bolder"]);
  const rules = rulesOf(predictor).map((name) => [name, RULES[name].title, RULES[name].about]);
  rules.push(adaptiveRule(predictor));
  const rule = question("Rule", rules, firstRule ?? usualRule(predictor));
  const idColumn = textInput({ value: idColumns[0] });
  const waiting = numberInput(1, { min: 1, max: 1e9 });
  const waitingField = field(
    "Rows waiting for their labels at once",
    waiting,
    "A good guess keeps the answers tight. The promise holds with any.",
  );
  const [delta, cap] = [
    probabilityInput(0.01),
    numberInput(20, { min: 1.01, max: 1e9, step: "any" }),
  ];
  const followRule = () => (waitingField.hidden = waiting.disabled = rule.value() !== "adaptive");
  const call = () =>
    calls.startSession({
      predictor_id: predictor.id,
      epsilon: level.value(),
      set_rule: rule.value(),
      ...(!waiting.disabled && { steps_waiting: waiting.valueAsNumber }),
      ...(idColumn.value && { id_column: idColumn.value }),
      cap: cap.valueAsNumber,
      delta: delta.valueAsNumber,
    });
  const fields = [
    level.node,
    rule.node,
    waitingField,
    suggestingField(
      "Column with each row's id (optional)",
      idColumn,
      idColumns,
      "With one, true labels can come later as a file.",
    ),
    disclosure(
      "Alarm settings",
      field("Chance of a false alarm", delta, "The most that you accept, over the whole session."),
      field("Cap", cap, "The capped average cuts each e-value to this."),
    ),
  ];
  rule.node.addEventListener("change", followRule);
  followRule();
  const run = async () => go(hrefOf("sessions", (await sendOnce(call())).id));
  return actionForm({ fields, submit: "Start a session", call, run });
}
