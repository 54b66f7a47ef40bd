// What the audits say of the wrong decisions, as shares beside their limits.

import { count, share } from "../ui/format.js";
import { badge } from "../ui/notices.js";

/** @import { DecidingSession, Schemas } from "../api/types.js" */
/** @typedef {Schemas["AuditFigures"]} Audits */
/** @typedef {Schemas["Automation"] | Schemas["PeriodFigures"]} Totals */

const VERDICTS = {
  within: ["good", "Within"],
  over: ["bad", "Over"],
  cannot_tell: ["plain", "Cannot tell yet"],
};

/** @param {Audits} audits */
export const verdictBadge = ({ verdict }) => badge(VERDICTS[verdict][0], VERDICTS[verdict][1]);

/**
 * Audited cases are accepted too, but a person has the last word on them.
 * @param {Totals} totals
 */
export const automaticShare = ({ accepted, audited, steps }) =>
  steps ? (accepted - audited) / steps : null;

/** @param {Audits} audits */
export function wrongShares({ accepted, wrong_at_least: least, wrong_at_most: most }) {
  // Rounded outwards, so that the range shown holds the true one.
  const thousandths = [Math.floor((1000 * least) / accepted), Math.ceil((1000 * most) / accepted)];
  return accepted ? thousandths.map((end) => end / 1000) : null;
}

/** @param {Audits} audits */
export const wrongSharesText = (audits) => wrongShares(audits)?.map(share).join(" to ") ?? "–";

/** @param {Audits} audits */
export const wrongCountsText = ({ wrong_at_least: least, wrong_at_most: most }) =>
  `${count(least)} to ${count(most)}`;

/**
 * Where each answer has its own limit, the limits' mean over the accepted cases.
 * @param {DecidingSession["policy"]} policy
 * @param {Totals} totals
 */
export function overallLimit({ rates, false_discovery_rate: rate }, { lanes, accepted }) {
  if (!rates) return rate;
  const allowed = Object.entries(lanes).map(([label, lane]) => rates[label] * lane.accepted);
  return accepted ? allowed.reduce((sum, one) => sum + one) / accepted : null;
}
