// One predictor: its fit's progress, then its report, its predictions and its sessions.

import { calls } from "../api/calls.js";
import { send } from "../api/client.js";
import { predictView } from "../predict/view.js";
import { hrefOf, resourceHeading } from "../resources.js";
import { sessionsView } from "../sessions/start.js";
import { el } from "../ui/dom.js";
import { counted } from "../ui/format.js";
import { tabs } from "../ui/page.js";
import { unreadyView } from "./progress.js";
import { reportView } from "./report-view.js";
import { describeFit } from "./settings.js";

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
    ` among ${counted(predictor.labels.length, "label")} · ${describeFit(predictor)}`,
  ]);
  if (predictor.status !== "ready") return [header, unreadyView(predictor, signal, reload)];
  const links = VIEWS.map((view) => [view.title, hrefOf("predictors", id, view.tab)]);
  const { build } = VIEWS.find((view) => view.tab === tab);
  return [header, tabs(links, hrefOf("predictors", id, tab)), await build(predictor)];
}
