// A share that is typed as a percentage.

import { numberInput } from "./fields.js";

/** In floats, 0.07 × 100 is 7.000000000000001. */
const tidy = (/** @type {number} */ value) => Number(value.toPrecision(12));

/**
 * @param {number | undefined} share
 * @param {object} [attributes]
 * @returns {{input: HTMLInputElement, value: () => number}} The value is NaN while it is blank.
 */
export function percentInput(share, attributes) {
  const limits = { min: 0.001, max: 99.9, step: "any", ...attributes };
  const input = numberInput(share && tidy(100 * share), limits);
  return { input, value: () => tidy(input.valueAsNumber / 100) };
}
