// A session's running figures.

import { calls } from "../api/calls.js";
import { send } from "../api/client.js";
import { curlBox } from "../ui/curl-box.js";
import { el } from "../ui/dom.js";
import { count, counted, decimal, percent, share } from "../ui/format.js";
import { badge, emptyState, notice } from "../ui/notices.js";
import { card, tiles } from "../ui/page.js";
import { numberColumn, table } from "../ui/table.js";
import { averageCard, cappedCard, driftCard } from "./history.js";

const CHART_POINTS = 400;

export const alarmBadge = ({ drift }) =>
  drift.alarm ? badge("bad", "Alarm") : badge("good", "No alarm");

export async function sessionFigures(session) {
  if (!session.count) {
    const waiting = session.pending ? ` Waiting: ${counted(session.pending, "step")}.` : "";
    return emptyState(
      `No true labels yet. Add labelled rows below, and the figures will appear here.${waiting}`,
    );
  }
  const historyCall = calls.history(session.id, CHART_POINTS);
  const { items: history } = await send(historyCall);
  return [
    session.drift.alarm && alarmNotice(session),
    mainFigures(session),
    el(
      "div.columns.thirds",
      [averageCard, cappedCard, driftCard].map((chartCard) => chartCard(session, history)),
    ),
    session.groups.length > 0 && groupsCard(session.groups),
    el("p.hint", session.guarantee),
    curlBox(() => [calls.read("sessions", session.id), historyCall]).node,
  ];
}

function alarmNotice({ drift }) {
  return notice(
    "alarm",
    el("strong", `The drift alarm rang at label ${count(drift.alarm_at)}. `),
    "The model seems to have got worse, so stop trusting its sets. Turn the recent rows into a " +
      "dataset below, fit again, and start a new session.",
  );
}

function mainFigures(session) {
  const { drift, bounds } = session;
  return tiles([
    ["True labels", count(session.count), `${counted(session.pending, "step")} waiting for one.`],
    [
      "Sets that missed",
      share(session.error_rate),
      `Expect about ${percent(session.epsilon)} or less.`,
    ],
    ["Average e-value", decimal(session.average), "Of the true labels."],
    [
      "Capped average",
      decimal(session.capped_average),
      `Its bound is ${decimal(bounds.chernoff)}.`,
    ],
    [
      "Drift",
      el(drift.alarm ? "span.bad" : "span", drift.alarm ? "Alarm" : "No alarm"),
      drift.alarm ? "It stays on once rung." : "Safe to check at any time.",
    ],
  ]);
}

function groupsCard(groups) {
  const columns = [
    { title: "Group", cell: (group) => group.name },
    numberColumn("True labels", (group) => count(group.count)),
    numberColumn("Average e-value", (group) => decimal(group.average)),
  ];
  const about =
    "An average that stays well over 1 suggests that the group's true labels are ruled out too readily.";
  return card("By group", about, table({ caption: "Averages by group", columns, rows: groups }));
}
