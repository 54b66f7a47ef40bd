// A policy, asked as plain questions.

import { isOfClasses } from "../predictors/settings.js";
import { checklist } from "../ui/checklist.js";
import { el, fill } from "../ui/dom.js";
import { checkbox, field, numberInput } from "../ui/fields.js";
import { levelSlider } from "../ui/level-slider.js";
import { percentInput } from "../ui/percent-input.js";

/** @import { Policy, Predictor } from "../api/types.js" */
/** @typedef {{nodes: unknown[], value: () => Policy}} Questions */

const USUAL_MISS_RATE = 0.05;
const USUAL_TOLERANCE = { relative: 0.1 };

/**
 * `value` throws if the answers make no policy.
 * @param {Predictor} predictor
 * @param {Policy} earlier
 * @returns {Questions}
 */
export function policyQuestions(predictor, earlier) {
  const level = levelSlider(
    "How often may an automatic answer be wrong?",
    ["Fewer errors", "More automatic"],
    earlier.false_discovery_rate,
  );
  return isOfClasses(predictor)
    ? aboutLabels(predictor.labels, level, earlier)
    : aboutNumbers(level, earlier);
}

/**
 * @param {string[]} labels
 * @param {ReturnType<typeof levelSlider>} level
 * @param {Policy} earlier
 * @returns {Questions}
 */
function aboutLabels(labels, level, { rates, never_labels: never, miss_rates: missRates }) {
  const allowed = checklist({
    legend: "Which answers may be automatic?",
    hint: "The model never gives an unticked answer alone.",
  });
  const guarded = checklist({
    legend: "What must not be missed?",
    hint:
      "An error rate alone does not protect a rare answer: most of its cases can be settled as " +
      "something else. Tick one to limit that.",
  });
  const [ownRates, misses] = [
    rateFields((label) => `Wrong at most, of those settled as “${label}” (%)`, rates),
    rateFields((label) => `Missed at most, of the true “${label}” cases (%)`, missRates),
  ];
  const separately = checkbox("Give each answer its own limit", Boolean(rates));
  const isAllowed = (/** @type {string} */ label) =>
    rates ? Object.hasOwn(rates, label) : !never?.includes(label);
  allowed.offer(labels, labels.filter(isAllowed));
  guarded.offer(labels, Object.keys(missRates ?? {}));

  function follow() {
    level.node.hidden = separately.isTicked();
    ownRates.show(separately.isTicked() ? allowed.chosen() : [], level.value());
    misses.show(guarded.chosen(), USUAL_MISS_RATE);
  }

  function value() {
    /** @type {Set<string>} */
    const chosen = new Set(allowed.chosen());
    if (!chosen.size) throw new Error("Tick at least one answer that may be automatic.");
    const limits = separately.isTicked()
      ? { rates: ownRates.value() }
      : {
          false_discovery_rate: level.value(),
          never_labels: labels.filter((label) => !chosen.has(label)),
        };
    return guarded.chosen().length ? { ...limits, miss_rates: misses.value() } : limits;
  }

  for (const { node } of [allowed, guarded, separately]) node.addEventListener("change", follow);
  follow();
  return {
    nodes: [
      allowed.node,
      el("div.stack", level.node, separately.node, ownRates.node),
      el("div.stack", guarded.node, misses.node),
    ],
    value,
  };
}

/**
 * A percentage for each of some labels. One that was typed outlasts a change in which are shown.
 * @param {(label: string) => string} caption
 * @param {Policy["rates"]} earlier
 */
function rateFields(caption, earlier) {
  const [node, given] = [el("div.stack"), new Map(Object.entries(earlier ?? {}))];
  /** @type {Map<string, ReturnType<typeof percentInput>>} */
  let shown = new Map();
  const entries = () =>
    [...shown].map(([label, one]) => /** @type {const} */ ([label, one.value()]));
  return {
    node,
    value: () => Object.fromEntries(entries()),
    /** @type {(labels: string[], usual: number) => void} */
    show(labels, usual) {
      for (const [label, rate] of entries()) given.set(label, rate);
      shown = new Map(labels.map((label) => [label, percentInput(given.get(label) || usual)]));
      fill(
        node,
        [...shown].map(([label, { input }]) => field(caption(label), input)),
      );
    },
  };
}

/**
 * @param {ReturnType<typeof levelSlider>} level
 * @param {Policy} earlier
 * @returns {Questions}
 */
function aboutNumbers(level, { tolerance }) {
  /** @type {{absolute?: number, relative?: number}} */
  const first = tolerance ?? USUAL_TOLERANCE;
  const absolute = numberInput(first.absolute, { min: 0, step: "any", required: false });
  const relative = percentInput(first.relative, { required: false });

  function value() {
    const given = { absolute: absolute.valueAsNumber, relative: relative.value() };
    const entries = Object.entries(given).filter(([, amount]) => amount > 0);
    if (!entries.length) throw new Error("Say how close a number must be.");
    return /** @type {Policy} */ ({
      false_discovery_rate: level.value(),
      tolerance: Object.fromEntries(entries),
    });
  }

  const closeness = el(
    "fieldset",
    el("legend", "How close must a number be?"),
    el("p.hint", "Give one or both. An answer is right if it is within either of the truth."),
    el("div.fields", field("Within (its units)", absolute), field("Within (%)", relative.input)),
  );
  return { nodes: [closeness, level.node], value };
}
