// Starting a session on a predictor, beside those that it already has.

import { calls } from "../api/calls.js";
import { send } from "../api/client.js";
import { resourceTable } from "../lists.js";
import { hrefOf } from "../resources.js";
import { go } from "../router.js";
import { actionForm } from "../ui/action-form.js";
import { el } from "../ui/dom.js";
import { field, numberInput, probabilityInput, select } from "../ui/fields.js";
import { card, disclosure } from "../ui/page.js";

const ABOUT =
  "A session predicts each new row, then learns its true label. It keeps score, and rings an " +
  "alarm if the model gets worse.";
const SET_RULES = [
  ["bb", "E-value under 1/ε"],
  ["conformal", "Conformal: smaller sets"],
  ["conformal_randomized", "Randomised conformal: smallest"],
];

export async function sessionsView(predictor) {
  const sessions = await resourceTable("sessions", { predictor_id: predictor.id });
  return el(
    "div.workbench",
    card("Watch it in use", ABOUT, startForm(predictor)),
    card("Its sessions", null, sessions),
  );
}

function startForm(predictor) {
  const [epsilon, delta] = [probabilityInput(0.05), probabilityInput(0.01)];
  const cap = numberInput(20, { min: 1.01, max: 1e9, step: "any" });
  // Only the first rule holds within groups that have weights.
  const isFuzzy = predictor.groups.some((group) => group.weight_column !== null);
  const rule = select(isFuzzy ? SET_RULES.slice(0, 1) : SET_RULES);
  const call = () =>
    calls.startSession({
      predictor_id: predictor.id,
      epsilon: epsilon.valueAsNumber,
      set_rule: rule.value,
      cap: cap.valueAsNumber,
      delta: delta.valueAsNumber,
    });
  const fields = [
    field("Error level ε", epsilon, "The chance that you accept of a set missing the true label."),
    disclosure(
      "Alarm, cap and set rule",
      field("False alarm chance δ", delta, "The most that you accept, over the whole session."),
      field("Cap", cap, "The capped average cuts each e-value to this."),
      field("Set rule", rule),
    ),
  ];
  const run = async () => go(hrefOf("sessions", (await send(call())).id));
  return actionForm({ fields, submit: "Start a session", call, run });
}
