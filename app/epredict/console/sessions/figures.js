// A session's running figures.

import { calls } from "../api/calls.js";
import { send } from "../api/client.js";
import { assumption, exactPromise, outsideAdaptive } from "../predictors/promise.js";
import { curlBox } from "../ui/curl-box.js";
import { el } from "../ui/dom.js";
import { count, counted, decimal, magnitude, percent, share } from "../ui/format.js";
import { badge, emptyState, notice } from "../ui/notices.js";
import { card, disclosure, tiles } from "../ui/page.js";
import { numberColumn, table } from "../ui/table.js";
import { warningNotices } from "../ui/warnings.js";
import { averageCard, cappedCard, driftCard, errorCard, thresholdCard } from "./history.js";

const CHART_POINTS = 400;

export const isWithdrawn = ({ drift }) => Number.isInteger(drift.withdrawn_at);

function alarmState(session) {
  if (session.drift.alarm) return { tone: "bad", title: "Alarm", hint: "It stays on once rung." };
  return isWithdrawn(session)
    ? { tone: "plain", title: "Not watched", hint: "Start a new session to watch again." }
    : { tone: "good", title: "No alarm", hint: "Safe to check at any time." };
}

export function alarmBadge(session) {
  const { tone, title } = alarmState(session);
  return badge(tone, title);
}

export async function sessionFigures(session, predictor) {
  if (!session.count) {
    const waiting = session.pending ? ` Waiting: ${counted(session.pending, "step")}.` : "";
    return emptyState(
      `No true labels yet. The figures will appear here as labels come.${waiting}`,
    );
  }
  const historyCall = calls.history(session.id, CHART_POINTS);
  const { items: history } = await send(historyCall);
  const isAdaptive = session.set_rule === "adaptive";
  const withdrawn = isWithdrawn(session) ? [driftCard, cappedCard] : [];
  const charts = (makers) =>
    makers.filter((one) => !withdrawn.includes(one)).map((one) => one(session, history));
  return [
    warningNotices(session.warnings),
    session.drift.alarm && alarmNotice(session.drift, isAdaptive),
    mainFigures(session, predictor, isAdaptive),
    el("p.hint", conditions(predictor, isAdaptive)),
    isAdaptive
      ? el("div.columns.thirds", charts([errorCard, thresholdCard, driftCard]))
      : el("div.columns", charts([errorCard, driftCard])),
    session.groups.length > 0 && groupsCard(session.groups),
    disclosure(
      "The e-values of the true labels",
      averages(session),
      el("div.columns", charts([averageCard, cappedCard])),
    ),
    exactPromise(session.guarantee),
    curlBox(() => [calls.read("sessions", session.id), historyCall]).node,
  ];
}

function alarmNotice(drift, isAdaptive) {
  const meaning = isAdaptive
    ? "The model seems to have got worse. The adaptive rule keeps its limit on misses, at the cost of vaguer answers."
    : "The model seems to have got worse, so stop trusting its answers.";
  return notice(
    "alarm",
    el("strong", `The drift alarm rang at label ${count(drift.alarm_at)}. `),
    `${meaning} Under Improve, fit again and start a new session.`,
  );
}

function conditions(predictor, isAdaptive) {
  const sentences = [
    isAdaptive
      ? "The limit on misses holds however the data changes, but says nothing about one row or group. The alarm and the averages keep their promises only"
      : "These figures keep their promises only",
    `if ${assumption(predictor)}.`,
    "Whether and when a label comes must not depend on its row or its answer.",
    predictor.entity_column &&
      "Nor may the order in which people first appear depend on their rows, or on how many they have.",
  ];
  return sentences.filter(Boolean).join(" ");
}

/** `error_rate` counts every label, and `error_bound` does not. */
function adaptiveLimit({ error_bound: bound, epsilon }, predictor) {
  const others = outsideAdaptive(predictor);
  if (bound === null) return `So far there are only ${others}, and no limit covers those.`;
  const roundedUp = share(Math.min(1, Math.ceil(1000 * bound) / 1000));
  return (
    `This counts ${others}. Without them, at most ${roundedUp} so far. ` +
    `That limit tends to ${percent(epsilon)} if labels keep up.`
  );
}

function mainFigures(session, predictor, isAdaptive) {
  const { title, hint } = alarmState(session);
  const expected = isAdaptive
    ? adaptiveLimit(session, predictor)
    : `Expect about ${percent(session.epsilon)} or less, on the terms below.`;
  return tiles([
    [
      "True labels",
      count(session.count),
      session.policy ? "Of the sampled cases." : `${counted(session.pending, "step")} waiting for one.`,
    ],
    !session.policy &&
      session.repeats > 0 && ["Not counted", count(session.repeats), "Rows of people seen before."],
    ["Answers that missed", share(session.error_rate), expected],
    isAdaptive && [
      "The bar now",
      magnitude(session.threshold),
      "An e-value from here up rules out.",
    ],
    ["Drift", el(session.drift.alarm ? "span.bad" : "span", title), hint],
  ]);
}

function averages({ average, capped_average: capped, bounds }) {
  return tiles([
    ["Average e-value", decimal(average), "The evidence against the truth. Expect 1 or less."],
    ["Capped average", decimal(capped), "The same, with large e-values cut down."],
    bounds.chernoff !== null && [
      "Its bound",
      decimal(bounds.chernoff),
      "What luck can explain, by Chernoff's inequality.",
    ],
  ]);
}

function groupsCard(groups) {
  const columns = [
    { title: "Group", cell: (group) => group.name },
    numberColumn("True labels", (group) => count(group.count)),
    numberColumn("Answers that missed", (group) => share(group.error_rate)),
    numberColumn("Average e-value", (group) => decimal(group.average)),
  ];
  const about =
    "On few labels, the figures are noisy. An average that stays well over 1 suggests that the group's true labels are ruled out too readily.";
  return card("By group", about, table({ caption: "Figures by group", columns, rows: groups }));
}
