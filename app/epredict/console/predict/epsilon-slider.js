// The slider for the error level, in round steps.

import { el, uniqueId } from "../ui/dom.js";
import { percent } from "../ui/format.js";

const LEVELS = [0.001, 0.002, 0.005, 0.01, 0.02, 0.03, 0.05, 0.1, 0.15, 0.2, 0.3, 0.5];

export function epsilonSlider(initial) {
  const input = el("input", {
    id: uniqueId(),
    type: "range",
    min: 0,
    max: LEVELS.length - 1,
    value: LEVELS.indexOf(initial),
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
    el("div.aside", el("label", { for: input.id }, "Error level ε"), reading),
    input,
    el("div.aside.hint", el("span", "Safer, larger sets"), el("span", "Bolder, smaller sets")),
  );
  return { node, value, on: (type, listener) => input.addEventListener(type, listener) };
}
