// What a test comes to, in a headline and a few sentences.

import { byTrueLabel } from "../policy/outcome.js";
import { ruleTitle } from "../predictors/rules.js";
import { count, counted, percent, quantity, roughShare, share } from "../ui/format.js";

// Of the labels' own spread. Beyond it, the features have told next to nothing.
const USELESS_WIDTH = 0.95;
const WHY_WORSE =
  "the promise is about the average, so one batch can do worse by luck. It can also mean that " +
  "these rows differ from the training rows, and then nothing is promised.";

export const wrongShare = ({ wrong_count: wrong, accepted_count: settled }) => wrong / settled;

export const selectionAt = ({ selection }, rate) =>
  selection.find((figures) => figures.false_discovery_rate === rate);

export const guessingError = ({ commonest_count: right, case_count: cases }) => 1 - right / cases;

export function verdictOnClasses({ trade_offs: tradeOffs, epsilon, entity_count: people, decisions }) {
  const found = selectionAt(tradeOffs, epsilon);
  const { accepted_count: settled, wrong_count: wrong } = found;
  const { case_count: cases, commonest_label: commonest } = tradeOffs;
  const tested = people ? `one row from each of ${count(cases)} people` : counted(cases, "row");
  const setting = `It was tested on ${tested}, and asked to keep errors to ${percent(epsilon)}.`;
  const guessing =
    `Always guessing “${commonest}” settles every case, and gets ` +
    `${share(guessingError(tradeOffs))} wrong.`;
  if (!settled) {
    const bolder = tradeOffs.selection.find(
      (other) => other.false_discovery_rate > epsilon && other.accepted_count,
    );
    const way = bolder
      ? `Allowed ${percent(bolder.false_discovery_rate)}, it settled ${roughShare(bolder.accepted_count / cases)}, ` +
        `and ${share(wrongShare(bolder))} of those were wrong.`
      : "It needs more rows, or columns that tell more.";
    return {
      headline: `It settled no case alone at ${percent(epsilon)} error`,
      text: [setting, way, guessing],
    };
  }
  const rest = settled < cases ? `The other ${count(cases - settled)} would go to review.` : null;
  const looksEqual = share(wrongShare(found)) === share(epsilon);
  const [worst] = decisions ? byTrueLabel(decisions) : [];
  const missed = worst?.missed ? `, and it missed ${share(worst.missed)} of the true “${worst.label}” cases` : "";
  return {
    headline: wrong
      ? `In a test, ${share(wrongShare(found))} of its automatic answers were wrong${missed}`
      : `In a test, none of its ${counted(settled, "automatic answer")} was wrong, which does not mean that none will be`,
    text: [
      setting,
      `It settled ${count(settled)}, with ${counted(wrong, "error")}.`,
      wrongShare(found) > epsilon &&
        `That is ${looksEqual ? "just " : ""}over ${percent(epsilon)}: ${WHY_WORSE}`,
      rest,
      guessing,
      guessingError(tradeOffs) <= wrongShare(found) && "So it did no better than guessing.",
      "An error rate alone protects no single label: to limit its misses, set the policy.",
    ],
  };
}

export function verdictOnNumbers({ trade_offs: tradeOffs, epsilon, row_count: rows }, rule) {
  const found = tradeOffs.rules.find(({ set_rule: own }) => own === rule);
  const { median_width: width, unbounded_share: unbounded, coverage } = found;
  const setting =
    `It was tested on ${counted(rows, "row")}, by the ${ruleTitle(found.set_rule).toLowerCase()} ` +
    `rule, and asked to miss at most ${percent(epsilon)} of the true values.`;
  if (width === null || unbounded >= 0.5) {
    return {
      headline: `Its ranges mostly have no limit at ${percent(epsilon)} error`,
      text: [setting, "It needs more rows, or a higher error level."],
    };
  }
  return {
    headline: `Its ranges were typically ${quantity(width)} wide, and held ${share(coverage)} of the true values`,
    text: [
      setting,
      coverage < 1 - epsilon && `It missed more: ${WHY_WORSE}`,
      unbounded > 0 && `${roughShare(unbounded)} of the ranges had no limit.`,
      `With no predictor, one range that holds ${percent(1 - epsilon)} of these values is ` +
        `${quantity(tradeOffs.label_spread)} wide.`,
      width > USELESS_WIDTH * tradeOffs.label_spread && "So it adds little or nothing.",
    ],
  };
}
