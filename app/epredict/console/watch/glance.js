// A deciding session at a glance: whether it runs and why, and its main figures.

import { policyInWords, termsOfLimits } from "../policy/words.js";
import { exactPromise } from "../predictors/promise.js";
import { hrefOf } from "../resources.js";
import { el } from "../ui/dom.js";
import { count, counted, moment, percent, share } from "../ui/format.js";
import { card, leadCard, linkButton, tiles } from "../ui/page.js";
import { numberColumn, table } from "../ui/table.js";
import { warningNotices } from "../ui/warnings.js";
import {
  automaticShare,
  overallLimit,
  verdictBadge,
  wrongCountsText,
  wrongSharesText,
} from "./bounds.js";

/** @import { DecidingSession, Predictor, Schemas } from "../api/types.js" */
/** @import { Audits } from "./bounds.js" */

const DRIFT = "The drift alarm has rung: the model seems to have got worse.";
const INPUT_DRIFT = "New cases look unlike the earlier ones. That alone pauses nothing.";

/**
 * @param {Schemas["Automation"]} automation
 * @returns {[tone: string, title: string]}
 */
export function runningState({ open, pauses }) {
  if (open) return ["good", "Running"];
  return pauses ? ["bad", "Paused"] : ["plain", "Not open yet"];
}

/**
 * @param {DecidingSession} session
 * @param {Predictor} predictor
 * @param {Schemas["Event"] | undefined} lastPause
 */
export function glance(session, predictor, lastPause) {
  const { policy, warnings = [] } = session;
  return [
    stateCard(session, lastPause),
    warningNotices(warnings.filter(({ code }) => code !== "session_closed")),
    mainFigures(session),
    el(
      "p.hint",
      `The range holds with ${percent(1 - policy.delta)} confidence however the cases change, if ` +
        "the reviewers' answers are the truth and nobody knows which cases will be audited. It " +
        "counts a waiting audit as wrong, and is wide until many audits are in.",
    ),
    limitsCard(session, predictor),
  ];
}

/**
 * @param {DecidingSession} session
 * @param {Schemas["Event"] | undefined} lastPause
 */
function stateCard({ id, automation, warnings = [], drift, input_drift: inputDrift }, lastPause) {
  const [tone, title] = runningState(automation);
  const { needs, labelled } = automation.next_look;
  const paused = lastPause && `On ${moment(lastPause.time)}: ${lastPause.detail}`;
  const closed = warnings.find(({ code }) => code === "session_closed")?.detail;
  const running =
    "It settles the cases that it is sure enough of, and sends the rest to people." +
    (automation.pauses ? ` It has paused ${counted(automation.pauses, "time")}.` : "");
  const needsRefit = drift.alarm || (!automation.open && automation.pauses > 0);
  return leadCard(
    [
      el(`h2.state.${tone}`, title),
      automation.open ? el("p", running) : [paused && el("p", paused), el("p", closed)],
      drift.alarm && el("p.doubt", DRIFT),
      inputDrift?.alarm && el("p.doubt", INPUT_DRIFT),
    ],
    [
      el("div.aside", el("strong", "Next look"), `${count(labelled)} of ${counted(needs, "label")}`),
      el("progress", { value: labelled, max: needs, "aria-label": "Progress to the next look" }),
      el(
        "p.hint",
        `A look tests on people's answers whether it can ${automation.open ? "settle more" : "open"}.`,
      ),
      el(
        "div.buttons",
        linkButton("Review cases", hrefOf("review", id)),
        needsRefit && linkButton("Refit on the answers", hrefOf("sessions", id, "improve"), "secondary"),
      ),
    ],
  );
}

/** @param {DecidingSession} session */
function mainFigures({ automation, policy }) {
  const { steps, accepted, audited, audits_waiting: unchecked, found_wrong: found } = automation;
  const limit = overallLimit(policy, automation);
  return tiles([
    [
      "Automatic",
      share(automaticShare(automation)),
      `${count(accepted - audited)} of ${counted(steps, "case")}.`,
    ],
    [
      "Wrong, of those accepted",
      wrongSharesText(automation),
      accepted > 0 && [`The limit is ${share(limit)}. `, verdictBadge(automation)],
    ],
    ["Audits found wrong", count(found), `Of ${count(audited - unchecked)} that were checked.`],
    ["Waiting for people", count(automation.waiting), `That includes ${counted(unchecked, "audit")}.`],
  ]);
}

/**
 * @param {DecidingSession} session
 * @param {Predictor} predictor
 */
function limitsCard({ automation, policy }, predictor) {
  /** @typedef {Audits & {name: string, limit: number | undefined}} Limit */
  const { rates, miss_rates: missRates } = policy;
  const rows = [
    ...Object.entries(automation.lanes).map(([label, audits]) => ({
      ...audits,
      name: rates ? `Wrongly settled as “${label}”` : "Wrongly settled",
      limit: rates ? rates[label] : policy.false_discovery_rate,
    })),
    ...Object.entries(automation.protected_labels).map(([label, audits]) => ({
      ...audits,
      name: `Missed “${label}”`,
      limit: missRates?.[label],
    })),
  ];
  /** @type {(title: string, cell: (one: Limit) => unknown) => object} */
  const figure = numberColumn;
  const columns = [
    { title: "Kind of error", cell: (/** @type {Limit} */ one) => one.name },
    figure("Limit", (one) => percent(one.limit)),
    figure("Found by audits", (one) => count(one.found_wrong)),
    figure("Estimated in all", wrongCountsText),
    figure("Beside the limit", verdictBadge),
  ];
  return card(
    "The policy",
    `It asks for ${policyInWords(policy)}. People audit ${percent(policy.audit_rate)} of the ` +
      "cases that it accepts, and the rest of those are automatic.",
    rows.length > 1 && el("div.parts", table({ caption: "Limits", columns, rows })),
    el("p.hint", termsOfLimits(predictor, policy.delta)),
    exactPromise(automation.guarantee),
  );
}
