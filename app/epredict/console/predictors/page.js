// One predictor: its fit's progress, then its report, its answers and its sessions.

import { calls } from "../api/calls.js";
import { send } from "../api/client.js";
import { decideView } from "../decide/view.js";
import { versionsView } from "../improve/versions.js";
import { policyView } from "../policy/view.js";
import { predictView } from "../predict/view.js";
import { reportView } from "../report/view.js";
import { hrefOf, resourceHeading } from "../resources.js";
import { sessionsView } from "../sessions/start.js";
import { el } from "../ui/dom.js";
import { counted } from "../ui/format.js";
import { emptyState } from "../ui/notices.js";
import { linkButton, tabs } from "../ui/page.js";
import { exportButton } from "./files.js";
import { describeFit, loadLearners } from "./learners.js";
import { unreadyView } from "./progress.js";
import { noPromiseOfItsOwn } from "./promise.js";
import { isOfClasses, liveBadge } from "./settings.js";

const VIEWS = [
  { title: "Report", build: reportView },
  { title: "Policy", tab: "policy", build: policyView },
  { title: "Decide", tab: "decide", build: kept(decideView), onlyForClasses: true },
  { title: "Predict", tab: "predict", build: kept(predictView) },
  { title: "Watch", tab: "sessions", build: sessionsView },
  { title: "Versions", tab: "versions", build: versionsView },
];

export async function predictorPage({ id, tab, rule, signal, reload }) {
  const predictor = await send(calls.read("predictors", id));
  const isReady = predictor.status === "ready";
  const about = [
    "Predicts ",
    el("strong", predictor.label_column),
    isOfClasses(predictor) ? ` among ${counted(predictor.labels.length, "label")}` : " as a number",
    ` · ${describeFit(await loadLearners(), predictor)} `,
    liveBadge(predictor),
  ];
  const header = resourceHeading(
    "predictors",
    predictor,
    about,
    isReady && exportButton(predictor),
  );
  if (!isReady) return [header, await unreadyView(predictor, signal, reload)];
  const views = VIEWS.filter((view) => isOfClasses(predictor) || !view.onlyForClasses);
  const links = views.map((view) => [view.title, hrefOf("predictors", id, view.tab)]);
  const build = views.find((view) => view.tab === tab)?.build ?? notForNumbers;
  return [header, tabs(links, hrefOf("predictors", id, tab)), await build(predictor, { rule, signal })];
}

function notForNumbers(predictor) {
  return emptyState(
    `${noPromiseOfItsOwn(predictor)} To settle numbers, say how close they must be.`,
    linkButton("Set the policy", hrefOf("predictors", predictor.id, "policy")),
  );
}

/** Keeps the last predictor's view, so that its results outlast a visit to another page. */
function kept(build) {
  let last = null;
  return async (predictor) => {
    if (last?.id === predictor.id) await last.view.refresh();
    else last = { id: predictor.id, view: await build(predictor) };
    return last.view.node;
  };
}
