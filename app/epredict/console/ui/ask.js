// A question that must be answered before an action goes on.

import { openDialog } from "./dialog.js";
import { el } from "./dom.js";
import { button } from "./fields.js";

/**
 * Cancel has the focus, so that a second press of Enter does no harm.
 * @template Answer
 * @param {string} title
 * @param {string} text
 * @param {[text: string, answer: Answer][]} choices
 * @returns {Promise<Answer | false>} False if it was cancelled.
 */
export function ask(title, text, choices) {
  /** @type {(close: (answer: Answer) => void, cancelButton: HTMLElement) => HTMLElement} */
  const content = (close, cancelButton) => {
    const buttons = choices.map(([name, answer]) => button(name, () => close(answer)));
    return el("div.stack", el("p", text), el("div.buttons", cancelButton, buttons));
  };
  return openDialog(title, content);
}
