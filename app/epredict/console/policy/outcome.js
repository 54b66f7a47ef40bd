// What a policy did on labelled rows: overall, and to the cases of each true label.

import { shareBar } from "../charts/share-bar.js";
import { el } from "../ui/dom.js";
import { count, counted, share } from "../ui/format.js";
import { tiles } from "../ui/page.js";
import { pagedTable, pagesOf } from "../ui/paged-table.js";
import { numberColumn } from "../ui/table.js";

/** @import { Decisions, Schemas } from "../api/types.js" */
/** @typedef {Schemas["TrueLabelDecisions"] & {label: string}} OfLabel */

/**
 * The most often missed first.
 * @param {Decisions} decisions
 * @returns {OfLabel[]}
 */
export const byTrueLabel = (decisions) =>
  Object.entries(decisions.by_true_label)
    .map(([label, figures]) => ({ label, ...figures }))
    .toSorted((a, b) => b.missed - a.missed);

/** @param {Decisions} decisions */
export function outcomeTiles({ count: cases, accepted_count: settled, ...decisions }) {
  return tiles([
    ["Settled alone", share(decisions.accepted), `${count(settled)} of ${counted(cases, "row")}.`],
    ["Wrong, of those", share(decisions.wrong), `${counted(decisions.wrong_count, "row")}.`],
    ["Left for people", share(1 - decisions.accepted), `${counted(cases - settled, "row")}.`],
  ]);
}

/** @param {OfLabel} one */
const missedCell = ({ missed, wrong_count: rows }) =>
  el(rows ? "span.bad" : "span", `${share(missed)} (${count(rows)})`);

/** @param {Decisions} decisions */
export async function trueLabelTable(decisions) {
  const rows = byTrueLabel(decisions);
  if (!rows.length) return null;
  /** @type {(title: string, cell: (one: OfLabel) => unknown) => object} */
  const figure = numberColumn;
  const { node } = await pagedTable({
    caption: "Decisions by true label",
    columns: [
      { title: "True label", cell: (/** @type {OfLabel} */ one) => one.label },
      figure("Rows", (one) => count(one.count)),
      figure("Settled rightly", (one) => shareBar(Math.max(one.accepted - one.missed, 0))),
      figure("Missed: settled as another", missedCell),
      figure("For people", (one) => share(1 - one.accepted)),
    ],
    load: pagesOf(rows),
    empty: null,
    pageSize: 6,
  });
  node.classList.add("parts");
  return node;
}
