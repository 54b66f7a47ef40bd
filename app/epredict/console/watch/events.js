// A session's openings, pauses and alarms.

import { calls } from "../api/calls.js";
import { send } from "../api/client.js";
import { el } from "../ui/dom.js";
import { count, moment } from "../ui/format.js";
import { badge, emptyState } from "../ui/notices.js";
import { card } from "../ui/page.js";
import { pagedTable } from "../ui/paged-table.js";
import { numberColumn } from "../ui/table.js";

/** @import { Schemas } from "../api/types.js" */
/** @typedef {Schemas["Event"]} SessionEvent */

const KINDS = {
  opened: ["good", "Opened"],
  new_threshold: ["good", "Settles more"],
  paused: ["bad", "Paused"],
  drift_alarm: ["bad", "Drift alarm"],
  input_drift_alarm: ["bad", "Cases changed"],
};
// The most that the service gives in a page.
const LATEST = 1000;

/**
 * @param {string} id
 * @returns {Promise<SessionEvent[]>} Newest first.
 */
export async function latestEvents(id) {
  const first = await send(calls.events(id, { limit: LATEST }));
  const offset = first.total - LATEST;
  const { items } = offset > 0 ? await send(calls.events(id, { offset, limit: LATEST })) : first;
  return items.toReversed();
}

export async function eventsCard() {
  /** @type {SessionEvent[]} */
  let events = [];
  const list = await pagedTable({
    caption: "Events",
    columns: [
      { title: "When", cell: (/** @type {SessionEvent} */ one) => moment(one.time) },
      {
        title: "Event",
        cell: (/** @type {SessionEvent} */ { type }) => badge(KINDS[type][0], KINDS[type][1]),
      },
      numberColumn("Step", (/** @type {SessionEvent} */ one) => count(one.step)),
      { title: "Why", cell: (/** @type {SessionEvent} */ one) => el("p.prose", one.detail) },
    ],
    load: (/** @type {number} */ offset, /** @type {number} */ limit) => ({
      items: events.slice(offset, offset + limit),
      total: events.length,
    }),
    empty: emptyState("Nothing has happened yet."),
    pageSize: 5,
  });
  return {
    node: card("Events", "Newest first.", list.node),
    /** @param {SessionEvent[]} latest */
    show(latest) {
      events = latest;
      return list.refreshIfChanged();
    },
  };
}
