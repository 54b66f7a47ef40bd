// The reviewers' pages: choosing a session, giving a name, and then the cases.

import { calls } from "../api/calls.js";
import { send } from "../api/client.js";
import { NAME_LIMITS } from "../predictors/name-field.js";
import { hrefOf, titleOf } from "../resources.js";
import { go } from "../router.js";
import { el } from "../ui/dom.js";
import { entryForm } from "../ui/entry-form.js";
import { button, checkbox, field, textInput } from "../ui/fields.js";
import { count } from "../ui/format.js";
import { emptyState } from "../ui/notices.js";
import { card, heading } from "../ui/page.js";
import { pagedTable } from "../ui/paged-table.js";
import { numberColumn } from "../ui/table.js";
import { Desk } from "./desk.js";
import { reviewView } from "./view.js";

/** @import { Problem, Session } from "../api/types.js" */

const REVIEWER = "epredict reviewer";

/** @param {HTMLElement | null} above */
const reviewHeading = (above) =>
  heading({
    above,
    title: "Review",
    about: "The cases that wait for a person, one at a time.",
    actions: null,
  });

export async function reviewStartPage() {
  const session = textInput({ ...NAME_LIMITS, required: true });
  const byName = entryForm(field("Name or id of the session", session), "Open", () =>
    go(hrefOf("review", session.value)),
  );
  const queues = await queuesTable().catch((/** @type {Problem} */ problem) => {
    // A review key may not list the sessions.
    if (problem.status !== 403) throw problem;
  });
  return [reviewHeading(null), el("div.narrow", el("section.card", queues ? queues.node : byName))];
}

function queuesTable() {
  return pagedTable({
    caption: "Queues",
    columns: [
      {
        title: "Session",
        cell: (/** @type {Session} */ one) =>
          el("a", { href: hrefOf("review", one.id) }, titleOf("sessions", one)),
      },
      numberColumn("Waiting", (/** @type {Session} */ one) => count(one.pending)),
    ],
    load: (/** @type {number} */ offset, /** @type {number} */ limit) =>
      send(calls.list("sessions", { offset, limit })),
    empty: emptyState("No sessions yet. Set a predictor's policy to start one."),
  });
}

/** @param {{id: string, blind?: string, signal: AbortSignal, reload: () => void}} route */
export async function reviewPage({ id, blind, signal, reload }) {
  const reviewer = localStorage.getItem(REVIEWER);
  // Before a name is asked for, this finds a wrong address or key.
  const { session_id: sessionId } = await send(calls.queue(id));
  const above = el("a", { href: hrefOf("sessions", sessionId) }, el("code", id));
  if (!reviewer) return [reviewHeading(above), nameCard(reload)];

  const hide = checkbox("Hide the model's answer", Boolean(blind));
  const view = await reviewView(new Desk(id, reviewer), hide.isTicked, signal);
  hide.node.addEventListener("change", () => {
    // In the address, so that a link can hand the choice on.
    history.replaceState(null, "", hrefOf("review", id, hide.isTicked() && "blind"));
    view.redraw();
  });
  const changeName = () => {
    localStorage.removeItem(REVIEWER);
    reload();
  };
  return [
    el(
      "header.aside.wrapping",
      el("div.buttons", el("h1", { tabindex: -1 }, "Review"), view.backlog),
      hide.node,
    ),
    view.node,
    el(
      "div.buttons.hint",
      el("span", "Reviewing ", above, ` as ${reviewer}.`),
      button("Change name", changeName, "quiet"),
    ),
  ];
}

/** @param {() => void} reload */
function nameCard(reload) {
  const name = textInput({ required: true, maxlength: 200, pattern: ".*\\S.*" });
  const form = entryForm(field("Your name", name), "Start reviewing", () => {
    localStorage.setItem(REVIEWER, name.value.trim());
    reload();
  });
  const about = "It is recorded with each answer that you give, and remembered on this device.";
  return el("div.narrow", card("Who is reviewing?", about, form));
}
