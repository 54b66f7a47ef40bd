// Moving a name to another predictor, and a session's work to a new session.

import { calls } from "../api/calls.js";
import { send } from "../api/client.js";
import { sendOnce } from "../api/once.js";
import { probationBox } from "../policy/start.js";
import { hrefOf, shortId } from "../resources.js";
import { go } from "../router.js";
import { actionForm } from "../ui/action-form.js";
import { openDialog } from "../ui/dialog.js";
import { el } from "../ui/dom.js";
import { checkbox } from "../ui/fields.js";
import { counted } from "../ui/format.js";

/** @import { Predictor, Session } from "../api/types.js" */
/** @typedef {(close: (answer: unknown) => void, cancelButton: HTMLElement) => HTMLElement} Content */

const NOT_EXACT =
  "A refit's limits are not exact without probation, since its reviewed cases were chosen with " +
  "the help of the rows that it checks itself on.";
const WHOSE_KEY =
  "It will belong to your key, so every predict key is refused, the old session's too. If a " +
  "program writes with one, untick this, or let the program start the session.";

/**
 * @param {Predictor} predictor
 * @returns {Promise<Predictor | false>}
 */
export function askToPromote(predictor) {
  const call = () => calls.promote(predictor.id);
  const text =
    `Programs that use the name ${predictor.name} get its answers within a second. ` +
    "The one that is live now is kept, so you can go back.";
  /** @type {Content} */
  const content = (close, cancelButton) =>
    actionForm({
      fields: el("p", text),
      before: cancelButton,
      submit: "Make it live",
      call,
      run: () => send(call()).then(close),
    });
  return openDialog(`Make ${shortId(predictor)} the live one?`, content);
}

/**
 * @param {Session} session
 * @param {Predictor} predictor
 */
export function askToSwitchSession(session, predictor) {
  const { name, policy, epsilon, set_rule, cap, delta, id_column, steps_waiting } = session;
  const probation = probationBox(Boolean(predictor.origin || policy?.probation));
  const privacy = checkbox("Keep it private", session.private, WHOSE_KEY);
  const call = () =>
    calls.startSession({
      predictor_id: predictor.id,
      ...{ name, epsilon, set_rule, cap, delta, id_column },
      private: privacy.isTicked(),
      steps_waiting: steps_waiting ?? undefined,
      policy: policy && { ...policy, probation: probation.isTicked() },
    });
  const callers = name
    ? `It takes over the name ${name}, so programs and reviewers that use it move at once.`
    : "Programs must be given its id, since this session has no name.";
  const left =
    session.pending > 0 && ` This session keeps its ${counted(session.pending, "waiting case")}.`;
  const fields = [
    el("p", `It has this session's settings. ${callers}`, left),
    policy && [probation.node, predictor.origin && el("p.hint", NOT_EXACT)],
    session.private && privacy.node,
  ];
  const run = async () => go(hrefOf("sessions", (await sendOnce(call())).id));
  /** @type {Content} */
  const content = (_, cancelButton) =>
    actionForm({ fields, before: cancelButton, submit: "Start the session", call, run });
  return openDialog(`Start a session with ${shortId(predictor)}`, content);
}
