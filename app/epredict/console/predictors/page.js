// One predictor: its fit's progress, then its report, its predictions and its sessions.

import { calls } from "../api/calls.js";
import { send } from "../api/client.js";
import { predictView } from "../predict/view.js";
import { hrefOf, resourceHeading } from "../resources.js";
import { sessionsView } from "../sessions/start.js";
import { el } from "../ui/dom.js";
import { counted } from "../ui/format.js";
import { warningNotices } from "../ui/notices.js";
import { card, tabs } from "../ui/page.js";
import { unreadyView } from "./progress.js";
import { reportView } from "./report-view.js";
import { describeFit, isOfClasses, settingsFacts } from "./settings.js";

const VIEWS = [
  { title: "Report", build: reportView },
  { title: "Predict", tab: "predict", build: predictView },
  { title: "Watch", tab: "sessions", build: sessionsView },
];

export async function predictorPage({ id, tab, signal, reload }) {
  const predictor = await send(calls.read("predictors", id));
  const header = resourceHeading("predictors", predictor, [
    "Predicts ",
    el("strong", predictor.label_column),
    isOfClasses(predictor) ? ` among ${counted(predictor.labels.length, "label")}` : " as a number",
    ` · ${describeFit(predictor)}`,
  ]);
  if (predictor.status !== "ready") return [header, unreadyView(predictor, signal, reload)];
  if (!isOfClasses(predictor)) {
    const note = "The console does not show intervals. Use the API or the command line.";
    const warnings = warningNotices(predictor.warnings);
    return [header, warnings, card("Regression", note, settingsFacts(predictor))];
  }
  const links = VIEWS.map((view) => [view.title, hrefOf("predictors", id, view.tab)]);
  const { build } = VIEWS.find((view) => view.tab === tab);
  return [header, tabs(links, hrefOf("predictors", id, tab)), await build(predictor)];
}
