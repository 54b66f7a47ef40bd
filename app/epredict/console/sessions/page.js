// One session, kept up to date while it is open: other programs may be feeding it.

import { calls } from "../api/calls.js";
import { send } from "../api/client.js";
import { poll } from "../api/poll.js";
import { ruleTitle } from "../predictors/rules.js";
import { linkTo, resourceHeading } from "../resources.js";
import { el, fill } from "../ui/dom.js";
import { percent } from "../ui/format.js";
import { problemNotice } from "../ui/notices.js";
import { feedCard } from "./feed.js";
import { isWithdrawn, sessionFigures } from "./figures.js";
import { labelFileCard } from "./label-file.js";
import { stepsCard } from "./steps.js";
import { toDatasetCard } from "./to-dataset.js";

// Each new step, each label and a withdrawal add to this, so of two replies the newer has more.
const age = (session) =>
  2 * (session.count + (session.repeats ?? 0)) + session.pending + Number(isWithdrawn(session));

export async function sessionPage({ id, signal }) {
  const readSession = () => send(calls.read("sessions", id));
  let session = await readSession();
  const predictor = await send(calls.read("predictors", session.predictor_id));
  const figures = el("div.sections", await sessionFigures(session, predictor));
  const trouble = el("div");
  const steps = await stepsCard(session, predictor, afterWrite);
  let shownAge = age(session);

  async function update(latest) {
    if (age(latest) <= shownAge || age(latest) < age(session)) return;
    session = latest;
    const [drawn] = await Promise.all([sessionFigures(latest, predictor), steps.refresh()]);
    if (session !== latest) return;
    const wasOpen = [...figures.querySelectorAll("details")].map((details) => details.open);
    fill(figures, drawn);
    figures
      .querySelectorAll("details:not(.curl)")
      .forEach((details, at) => (details.open = wasOpen[at]));
    shownAge = age(latest);
  }

  /** A failure to redraw must not read as a failure to write, or the rows would be sent twice. */
  function afterWrite(latest) {
    return update(latest).catch((problem) => fill(trouble, problemNotice(problem)));
  }

  poll({ signal, milliseconds: 3000, trouble }, async () => update(await readSession()));
  return [
    resourceHeading("sessions", session, [
      "Watches ",
      linkTo("predictors", predictor),
      ` at an error level of ${percent(session.epsilon)} · ${ruleTitle(session.set_rule)} rule`,
    ]),
    trouble,
    figures,
    el(
      "div.workbench",
      el(
        "div.sections",
        await feedCard(session, predictor, afterWrite),
        labelFileCard(session, predictor, afterWrite),
      ),
      el("div.sections", steps.node, toDatasetCard(id)),
    ),
  ];
}
