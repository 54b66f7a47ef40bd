// One session: its figures and its steps, and the way to a better predictor.

import { calls } from "../api/calls.js";
import { send } from "../api/client.js";
import { improveView } from "../improve/view.js";
import { ruleTitle } from "../predictors/rules.js";
import { liveBadge } from "../predictors/settings.js";
import { hrefOf, linkTo, resourceHeading } from "../resources.js";
import { percent } from "../ui/format.js";
import { tabs } from "../ui/page.js";
import { watchView } from "../watch/view.js";

export async function sessionPage({ id, tab, signal }) {
  const session = await send(calls.read("sessions", id));
  const predictor = await send(calls.read("predictors", session.predictor_id));
  const views = [
    ["Watch", hrefOf("sessions", id)],
    ["Review", hrefOf("review", id)],
    ["Improve", hrefOf("sessions", id, "improve")],
  ];
  return [
    resourceHeading("sessions", session, [
      session.policy ? "Decides with " : "Watches ",
      linkTo("predictors", predictor),
      " ",
      liveBadge(predictor),
      !session.policy &&
        ` at an error level of ${percent(session.epsilon)} · ${ruleTitle(session.set_rule)} rule`,
    ]),
    tabs(views, hrefOf("sessions", id, tab)),
    await (tab ? improveView : watchView)(session, predictor, signal),
  ];
}
