// One field with its button beside it.

import { el } from "./dom.js";

/**
 * @param {HTMLElement} field
 * @param {string} submit
 * @param {() => void} act
 */
export function entryForm(field, submit, act) {
  const onsubmit = (/** @type {Event} */ event) => {
    event.preventDefault();
    act();
  };
  return el("form.entry", { onsubmit }, field, el("button.primary", submit));
}
