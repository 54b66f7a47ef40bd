// The predictors that share a name: which is live, and the ways to compare and switch.

import { calls } from "../api/calls.js";
import { send } from "../api/client.js";
import { poll } from "../api/poll.js";
import { liveBadge, statusBadge } from "../predictors/settings.js";
import { hrefOf, shortId } from "../resources.js";
import { el, fill } from "../ui/dom.js";
import { button } from "../ui/fields.js";
import { moment } from "../ui/format.js";
import { badge, emptyState, notice, problemNotice } from "../ui/notices.js";
import { card } from "../ui/page.js";
import { pagedTable } from "../ui/paged-table.js";
import { warningNotices } from "../ui/warnings.js";
import { openComparison } from "./compare.js";
import { askToPromote, askToSwitchSession } from "./switching.js";

/** @import { Predictor, Schemas, Session } from "../api/types.js" */
/** @typedef {Predictor & {liveUntil?: string | null}} Version */

const ABOUT =
  "Programs that use the name get the live one. A session stays with the predictor that it began with.";
const NO_NAME =
  "This predictor has no name, so it has no other versions. To name it, export it and import the file.";

/**
 * @param {Predictor} predictor
 * @param {{signal: AbortSignal}} visit
 */
export async function versionsView(predictor, { signal }) {
  return predictor.name ? (await versionsCard(predictor, null, signal)).node : emptyState(NO_NAME);
}

/**
 * @param {Predictor} predictor
 * @param {Session | null} session
 * @returns {Promise<Version[]>} Newest first.
 */
async function versionsOf(predictor, session) {
  const { name } = predictor;
  /** @type {Schemas["PredictorPage"]} */
  const { items } = await send(calls.list("predictors", name ? { name } : {}));
  if (!name) {
    return [
      ...items.filter(({ origin }) => session && origin?.session_id === session.id),
      predictor,
    ];
  }
  /** @type {Schemas["NameHistory"]} */
  const history = await send(calls.nameHistory(predictor.id));
  const lastTurn = (/** @type {string} */ id) =>
    history.items.find((one) => one.predictor_id === id);
  return items.map((one) => ({ ...one, liveUntil: lastTurn(one.id)?.until }));
}

/**
 * With a session, the others are compared with its predictor, and by its policy.
 * @param {Predictor} predictor
 * @param {Session | null} session
 * @param {AbortSignal} signal
 */
export async function versionsCard(predictor, session, signal) {
  const [outcome, trouble] = [el("div.stack", { role: "status" }), el("div")];
  /** @type {Version | undefined} */
  let inUse;

  /** @type {(offset: number, limit: number) => Promise<object>} */
  async function load(offset, limit) {
    const all = await versionsOf(predictor, session);
    inUse = session ? predictor : all.find((one) => one.is_live);
    return { items: all.slice(offset, offset + limit), total: all.length };
  }

  /** @param {Version} one */
  async function promote(one) {
    const promoted = await askToPromote(one);
    if (!promoted) return;
    const losses = promoted.warnings.filter(({ code }) => code === "name_taken_over");
    const stays = session && one.id !== predictor.id && " This session stays with its own.";
    const done = notice("done", `The name ${one.name} now means ${shortId(one)}.`, stays);
    fill(outcome, done, warningNotices(losses));
    await list.refresh().catch((problem) => fill(trouble, problemNotice(problem)));
    // The button that had the focus is gone.
    list.node.querySelector(".table").focus();
  }

  /** @param {Version} one */
  function actions(one) {
    if (one.status !== "ready") return null;
    const rival = inUse?.id === one.id ? undefined : inUse;
    /** @type {(text: string, act: () => unknown) => HTMLElement} */
    const action = (text, act) =>
      Object.assign(button(text, act, "pick"), { ariaLabel: `${text}: ${shortId(one)}` });
    return el(
      "div.actions",
      rival && action("Compare", () => openComparison(one, rival, session)),
      one.name && !one.is_live && action(one.liveUntil ? "Go back" : "Promote", () => promote(one)),
      rival && session && action("Use in a new session", () => askToSwitchSession(session, one)),
    );
  }

  /** @param {Version} one */
  const state = (one) => [
    one.status === "ready" ? liveBadge(one) : statusBadge(one),
    session && one.id === predictor.id && [" ", badge("plain", "This session's")],
    one.liveUntil && el("span.hint", ` Live until ${moment(one.liveUntil)}`),
  ];
  const list = await pagedTable({
    caption: "Versions",
    columns: [
      {
        title: "Version",
        cell: (/** @type {Version} */ one) =>
          el("a", { href: hrefOf("predictors", one.id) }, shortId(one)),
      },
      { title: "State", cell: (/** @type {Version} */ one) => el("p.prose", state(one)) },
      { title: "Made by", cell: madeBy },
      { title: "Created", cell: (/** @type {Version} */ one) => moment(one.created_at) },
      { title: "Actions", cell: actions },
    ],
    load,
    empty: emptyState("They have all been deleted."),
    pageSize: 8,
  });
  list.node.classList.add("parts", "versions");
  poll({ signal, milliseconds: 1500, trouble }, list.refreshIfChanged);
  const title = predictor.name ? `Versions of ${predictor.name}` : "Versions";
  return { node: card(title, ABOUT, outcome, trouble, list.node), refresh: list.refresh };
}

/** @param {Predictor} predictor */
function madeBy({ origin, dataset_id: datasetId }) {
  if (origin) return "A refit";
  return datasetId ? "A fit" : "An import";
}
