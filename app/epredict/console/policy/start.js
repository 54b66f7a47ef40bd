// Starting a session that decides by a policy.

import { calls } from "../api/calls.js";
import { find } from "../api/find.js";
import { isUnanswered, sendOnce } from "../api/once.js";
import { usualRule } from "../predictors/rules.js";
import { hrefOf } from "../resources.js";
import { go } from "../router.js";
import { idColumnsOf } from "../sessions/start.js";
import { actionForm } from "../ui/action-form.js";
import { ask } from "../ui/ask.js";
import { el } from "../ui/dom.js";
import { checkbox, field, select, suggestingField, textInput } from "../ui/fields.js";
import { percent } from "../ui/format.js";
import { card } from "../ui/page.js";
import { NAME_LIMITS } from "../predictors/name-field.js";
import { termsOfLimits } from "./words.js";

/** @import { Policy, Predictor } from "../api/types.js" */

const AUDIT_RATES = [0.01, 0.02, 0.05, 0.1, 0.2, 0.5].map((rate) => [rate, percent(rate)]);
const USUAL_AUDIT_RATE = 0.05;
const DELTA = 0.1;
const ABOUT =
  "A session settles what the policy allows, and sends the rest to people. Its policy cannot " +
  "change once it has started.";
const ABOUT_AUDITS =
  "People check this share of the cases that it would settle. Twice the share finds trouble in " +
  "about half as many cases.";

/** @param {boolean} isTicked */
export const probationBox = (isTicked) =>
  checkbox(
    "Begin on probation",
    isTicked,
    "Every case goes to people, until their answers show that the limits can be kept.",
  );

/**
 * @param {Predictor} predictor
 * @param {() => Policy} policy
 */
export async function startCard(predictor, policy) {
  const idColumns = await idColumnsOf(predictor);
  const name = textInput({ ...NAME_LIMITS, value: predictor.name });
  const idColumn = textInput({ value: idColumns[0] });
  const auditRate = select(AUDIT_RATES, USUAL_AUDIT_RATE);
  const probation = probationBox(Boolean(predictor.origin));
  const call = () =>
    calls.startSession({
      predictor_id: predictor.id,
      name: name.value || undefined,
      id_column: idColumn.value || undefined,
      set_rule: usualRule(predictor),
      policy: {
        ...policy(),
        delta: DELTA,
        audit_rate: Number(auditRate.value),
        probation: probation.isTicked(),
      },
    });

  async function run() {
    const sent = call();
    if (!isUnanswered(sent) && !(await mayHaveName(name.value))) return;
    go(hrefOf("sessions", (await sendOnce(sent)).id));
  }

  const fields = [
    el(
      "div.fields.wide",
      field("Share to audit", auditRate, ABOUT_AUDITS),
      field("Name of the session", name, "Programs and reviewers can use it in place of the id."),
      suggestingField(
        "Column with each row's id (optional)",
        idColumn,
        idColumns,
        "With one, a case can be found by its id.",
      ),
    ),
    probation.node,
    el("p.hint", termsOfLimits(predictor, DELTA)),
  ];
  const form = actionForm({ fields, before: null, submit: "Start deciding", call, run });
  return card("Put it to work", ABOUT, form);
}

/** @param {string} name */
async function mayHaveName(name) {
  if (!(await find("sessions", name))) return true;
  return ask(
    `A session has the name ${name}`,
    "If the new one takes it over, programs and reviewers that use the name move to it at once. " +
      "Cases that wait in the old one stay there.",
    [["Take the name over", true]],
  );
}
