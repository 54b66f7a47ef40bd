// A slider for an error level, in round steps.

import { el, uniqueId } from "./dom.js";
import { percent } from "./format.js";

const LEVELS = [0.001, 0.002, 0.005, 0.01, 0.02, 0.03, 0.05, 0.1, 0.15, 0.2, 0.3, 0.5];
const USUAL = 0.05;

/** `ends` are the words under its two ends. */
export function levelSlider(label, ends, first) {
  const input = el("input", {
    id: uniqueId(),
    type: "range",
    min: 0,
    max: LEVELS.length - 1,
    value: LEVELS.indexOf(LEVELS.includes(first) ? first : USUAL),
  });
  const reading = el("strong");
  const value = () => LEVELS[input.valueAsNumber];

  function showValue() {
    reading.textContent = percent(value());
    input.ariaValueText = percent(value());
  }

  input.addEventListener("input", showValue);
  showValue();
  const node = el(
    "div.slider",
    el("div.aside", el("label", { for: input.id }, label), reading),
    input,
    el(
      "div.aside.hint",
      ends.map((end) => el("span", end)),
    ),
  );
  return { node, value };
}
