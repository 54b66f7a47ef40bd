// One row's best label, its set, and the bars behind them.

import { evidenceBars } from "../charts/evidence-bars.js";
import { el, fill } from "../ui/dom.js";
import { counted } from "../ui/format.js";
import { labelSet } from "../ui/label-set.js";

const MOST_BARS = 12;
const ROOM_FOR_SET = 160;
const EMPTY_SET = "Every label is ruled out: this row is unusual, or ε is large.";

export function rowEvidence(batch) {
  const [verdict, bars] = [el("dl.verdict", { "aria-live": "polite" }), el("div")];
  const moreButton = el("button.quiet", {
    type: "button",
    hidden: batch.labels.length <= MOST_BARS,
  });
  let [showsAll, redraw] = [false, null];

  function show(row, epsilon) {
    const set = batch.set(row, epsilon);
    fill(
      verdict,
      el("div", el("dt", "Best label"), el("dd.figure", batch.bestLabels[row])),
      el(
        "div",
        el("dt", "Prediction set"),
        el("dd", set.length ? labelSet(set, ROOM_FOR_SET) : EMPTY_SET),
      ),
    );
    fill(
      bars,
      evidenceBars(
        batch.ranked(row, epsilon).slice(0, showsAll ? Infinity : MOST_BARS),
        1 / epsilon,
      ),
    );
    moreButton.textContent = showsAll
      ? `Show only the best ${MOST_BARS}`
      : `Show all ${counted(batch.labels.length, "label")}`;
    redraw = () => show(row, epsilon);
  }

  moreButton.addEventListener("click", () => {
    showsAll = !showsAll;
    redraw();
  });
  return { verdict, bars: [bars, moreButton], show };
}
