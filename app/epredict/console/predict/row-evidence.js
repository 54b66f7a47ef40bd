// One row's best label, its set, and the bars behind them.

import { evidenceBars } from "../charts/evidence-bars.js";
import { assumption } from "../predictors/promise.js";
import { isOfClasses } from "../predictors/settings.js";
import { el, fill } from "../ui/dom.js";
import { button } from "../ui/fields.js";
import { counted, magnitude, share } from "../ui/format.js";
import { labelSet } from "../ui/label-set.js";
import { explanation } from "../ui/page.js";
import { ranked } from "./set-columns.js";

const MOST_BARS = 12;
const ROOM_FOR_SET = 160;
const EMPTY_SET = "Every label is ruled out: this row is unusual, or the error level is high.";
const GRADES =
  "The shaded bands are the grades that the statistician Harold Jeffreys gave to evidence. The " +
  "model's probability is its own opinion, and carries no promise.";

export function rowEvidence(predictor, result, { epsilon, set_rule: rule }) {
  const entries = ranked(predictor.labels, result).map((label) => ({
    label,
    eValue: result.e_values[label],
    kept: result.prediction_set.includes(label),
  }));
  const set = ranked(result.prediction_set, result);
  const bars = el("div", evidenceBars(entries.slice(0, MOST_BARS), 1 / epsilon));
  const showAll = ({ currentTarget }) => {
    fill(bars, evidenceBars(entries, 1 / epsilon));
    currentTarget.ariaDisabled = true;
  };
  return [
    answerBox([
      ["Best label", el("span.figure", result.label)],
      result.probabilities && [
        "Model's probability",
        el("span.figure", share(result.probabilities[result.label])),
      ],
      ["Labels left", set.length ? labelSet(set, ROOM_FOR_SET) : EMPTY_SET],
    ]),
    bars,
    entries.length > MOST_BARS &&
      el("div.buttons", button(`Show all ${counted(entries.length, "label")}`, showAll)),
    explanation("How to read this", howToRead(predictor, epsilon, rule), GRADES),
  ];
}

/** `entries` are [name, content] pairs. */
export function answerBox(entries) {
  const entry = ([name, content]) => el("div", el("dt", name), el("dd", content));
  return el("dl.answer.inset", entries.filter(Boolean).map(entry));
}

export function howToRead(predictor, epsilon, rule) {
  const [noun, bar] = [isOfClasses(predictor) ? "label" : "value", magnitude(1 / epsilon)];
  return (
    `An e-value is the evidence against a ${noun}. If ${assumption(predictor)}, the ` +
    `true ${noun}'s reaches ${bar} at most once in ${bar} times, on average over all rows. ` +
    "The cautious rule rules out from there" +
    (rule === "bb" ? "." : ", and the rule that you chose often does so sooner.")
  );
}
