// A session, kept up to date while it is open: other programs and people may be writing to it.

import { calls } from "../api/calls.js";
import { send } from "../api/client.js";
import { poll } from "../api/poll.js";
import { feedCard } from "../sessions/feed.js";
import { sessionFigures } from "../sessions/figures.js";
import { labelFileCard } from "../sessions/label-file.js";
import { stepsCard } from "../sessions/steps.js";
import { el, fill } from "../ui/dom.js";
import { problemNotice } from "../ui/notices.js";
import { eventsCard, latestEvents } from "./events.js";
import { glance } from "./glance.js";
import { periodsCard } from "./periods.js";

/** @import { DecidingSession, Predictor, Session } from "../api/types.js" */

/**
 * @param {Session} session
 * @returns {session is DecidingSession}
 */
export const isDeciding = (session) => Boolean(session.automation);

/**
 * @param {Session} session
 * @param {Predictor} predictor
 * @param {AbortSignal} signal
 */
export async function watchView(session, predictor, signal) {
  const [top, figures, trouble] = [el("div.sections"), el("div.sections"), el("div")];
  const [periods, events, steps, feed] = await Promise.all([
    isDeciding(session) ? periodsCard(session, predictor) : null,
    eventsCard(),
    stepsCard(session, predictor, afterWrite),
    feedCard(session, predictor, afterWrite),
  ]);
  let [shown, turn] = ["", Promise.resolve()];

  /** @param {Session} latest */
  async function draw(latest) {
    const happened = await latestEvents(latest.id);
    const lastPause = happened.find(({ type }) => type === "paused");
    // A deciding session's warnings stand at the top.
    const ofSets = isDeciding(latest) ? { ...latest, warnings: [] } : latest;
    const drawn = await sessionFigures(ofSets, predictor);
    if (isDeciding(latest)) redraw(top, glance(latest, predictor, lastPause));
    redraw(figures, drawn);
    await events.show(happened);
    shown = JSON.stringify(latest);
  }

  async function readAgain() {
    const latest = await send(calls.read("sessions", session.id));
    // An erasure or a correction may change a step and no figure.
    await steps.refresh();
    if (JSON.stringify(latest) !== shown) await Promise.all([draw(latest), periods?.refresh()]);
  }

  /** In turn, so that an older reply never replaces a newer one. */
  const update = () => (turn = turn.then(readAgain, readAgain));

  /** A failure to redraw must not read as a failure to write. */
  function afterWrite() {
    return update().catch((problem) => fill(trouble, problemNotice(problem)));
  }

  await draw(session);
  poll({ signal, milliseconds: 3000, trouble }, update);
  const adding = [feed, labelFileCard(session, predictor, afterWrite)];
  if (!periods) {
    const beside = el("div.sections", steps.node, events.node);
    return [trouble, figures, el("div.workbench", el("div.sections", adding), beside)];
  }
  const [record, forms] = [
    [periods.node, events.node, steps.node],
    el("div.columns.topped", adding),
  ];
  return [
    trouble,
    top,
    // A new session has nothing to show until it has cases.
    session.automation?.steps ? [record, forms] : [forms, record],
    el("h2.part.spaced", "Misses and drift, on the sampled cases"),
    figures,
  ];
}

/**
 * What the reader has unfolded stays so.
 * @param {HTMLElement} node
 * @param {unknown} content
 */
function redraw(node, content) {
  const folds = () => [...node.querySelectorAll("details:not(.curl)")];
  const name = (/** @type {Element} */ details) => details.firstElementChild?.textContent;
  const open = new Set(folds().flatMap((one) => (one.hasAttribute("open") ? [name(one)] : [])));
  fill(node, content);
  for (const one of folds()) one.toggleAttribute("open", open.has(name(one)));
}
