// The first page: what the service does, and two ways to bring data.

import { samplesCard } from "./datasets/samples.js";
import { uploadCard } from "./datasets/upload.js";
import { NOTHING_SETTLED } from "./predictors/promise.js";
import { el } from "./ui/dom.js";

const STEPS = [
  ["Bring a table", "One row for each case, with a column that holds the answer: its label."],
  ["Fit a predictor", "It learns from the rows, and is tested on some that it never saw."],
  [
    "Set the policy",
    "Say how much error you can bear. It settles the clear cases, and leaves you the rest.",
  ],
  [
    "Review, watch and improve",
    "People answer the rest and audit a sample. Too many errors pause it, and the answers teach the next model.",
  ],
];

export async function startPage() {
  return [
    el(
      "header.hero",
      el("h1", { tabindex: -1 }, "Which cases can a model settle alone?"),
      el(
        "p",
        "Choose the error rate that you can bear, and see which rows can be automatic and which " +
          "need a person. The rate holds on average, as long as new rows are drawn as the old " +
          `ones were and bring no new label. ${NOTHING_SETTLED}`,
      ),
    ),
    el("div.columns", uploadCard(), await samplesCard()),
    el(
      "ol.journey",
      STEPS.map(([title, text]) => el("li", el("strong", title), el("p.hint", text))),
    ),
  ];
}
