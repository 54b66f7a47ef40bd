// The first page: what the service does, and two ways to bring data.

import { samplesCard } from "./datasets/samples.js";
import { uploadCard } from "./datasets/upload.js";
import { el } from "./ui/dom.js";

const STEPS = [
  ["Bring a table", "One row for each case, with a column that holds the answer: its label."],
  ["Fit a predictor", "It learns from the rows, and is tested on some that it never saw."],
  ["Weigh the evidence", "Each possible label gets an e-value: the larger, the more against it."],
  ["Keep watch", "As true labels come in, a session looks for signs that the model got worse."],
];

export async function startPage() {
  return [
    el(
      "header.hero",
      el("h1", { tabindex: -1 }, "Predictions that show their evidence"),
      el(
        "p",
        "For each new row, see which labels the evidence rules out and which remain. If new rows " +
          "are drawn as the old ones were, and bring no new label, the chance of losing the true " +
          "label is at most the level that you set.",
      ),
    ),
    el("div.columns", uploadCard(), await samplesCard()),
    el(
      "ol.journey",
      STEPS.map(([title, text]) => el("li", el("strong", title), el("p.hint", text))),
    ),
  ];
}
