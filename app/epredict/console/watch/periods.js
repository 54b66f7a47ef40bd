// A deciding session's figures by day, week or month, with the bound drawn against the limit.

import { asCsv, calls } from "../api/calls.js";
import { send } from "../api/client.js";
import { intervalBar } from "../charts/interval-bar.js";
import { legend } from "../charts/legend.js";
import { linearScale } from "../charts/scales.js";
import { isOfClasses } from "../predictors/settings.js";
import { downloadButton } from "../ui/download-button.js";
import { el, fill } from "../ui/dom.js";
import { switcher } from "../ui/fields.js";
import { count, decimal, quantity, share } from "../ui/format.js";
import { emptyState, problemNotice } from "../ui/notices.js";
import { card } from "../ui/page.js";
import { pagedTable } from "../ui/paged-table.js";
import { numberColumn } from "../ui/table.js";
import {
  automaticShare,
  overallLimit,
  verdictBadge,
  wrongShares,
  wrongSharesText,
} from "./bounds.js";

/** @import { DecidingSession, Predictor, Schemas } from "../api/types.js" */
/** @typedef {Schemas["PeriodFigures"]} Period */

const PERIODS = [
  ["day", "Day"],
  ["week", "Week"],
  ["month", "Month"],
];
const ABOUT =
  "By when the cases came, in UTC. Each range holds on the terms above, with a chance of its own.";

/**
 * @param {DecidingSession} session
 * @param {Predictor} predictor
 */
export async function periodsCard({ id, policy }, predictor) {
  let [by, scale] = ["week", linearScale(0, 1)];

  /** @type {(offset: number, limit: number) => Promise<object>} */
  async function newestFirst(offset, limit) {
    /** @type {Schemas["Report"]} */
    const { items: all, total } = await send(calls.report(id, by));
    const items = all.toReversed().slice(offset, offset + limit);
    const ends = items.flatMap((one) => [wrongShares(one)?.[1], overallLimit(policy, one)]);
    scale = linearScale(0, Math.max(0.01, ...ends.map((end) => end ?? 0)));
    return { items, total };
  }

  /** @param {Period} one */
  function drawnBound(one) {
    const range = wrongShares(one);
    return (
      range &&
      intervalBar([range[0], range[1]], overallLimit(policy, one), one.verdict === "over", scale)
    );
  }

  /** @type {(title: string, cell: (one: Period) => unknown) => object} */
  const figure = numberColumn;
  const periods = await pagedTable({
    caption: "Figures by period",
    columns: [
      { title: "From", cell: (/** @type {Period} */ one) => one.start },
      figure("Cases", (one) => count(one.steps)),
      figure("Automatic", (one) => share(automaticShare(one))),
      figure("Wrong", wrongSharesText),
      { title: "Against the limit", cell: drawnBound },
      figure("Verdict", verdictBadge),
      figure("Waiting", (one) => count(one.waiting)),
      isOfClasses(predictor)
        ? figure("Labels per set", (one) => decimal(one.mean_set_size))
        : figure("Mean width", (one) => quantity(one.mean_width)),
    ],
    load: newestFirst,
    empty: emptyState("No cases yet."),
    pageSize: 8,
  });
  const trouble = el("div");

  /** @param {string} period */
  function showBy(period) {
    by = period;
    periods.show(1).then(
      () => fill(trouble),
      (problem) => fill(trouble, problemNotice(problem)),
    );
  }

  const node = card(
    "Over time",
    ABOUT,
    el("div.periods", switcher("Period", PERIODS, by, showBy)),
    trouble,
    periods.node,
    legend([
      ["swatch.range", "Share that is wrong"],
      ["swatch.dot.threshold", "The limit"],
    ]),
    downloadButton("Download these figures", () => asCsv(calls.report(id, by), `by-${by}.csv`)),
  );
  return { node, refresh: periods.refreshIfChanged };
}
