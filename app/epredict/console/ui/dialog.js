// A modal dialog. The browser traps the focus, closes it on Escape and gives the focus back.

import { el, fill, uniqueId } from "./dom.js";

/** `content(close, cancelButton)` builds the body. Resolves to what `close` got, else to false. */
export function openDialog(title, content, { wide = false } = {}) {
  const titleNode = el("h2", { id: uniqueId() }, title);
  const dialog = el(wide ? "dialog.wide" : "dialog", { "aria-labelledby": titleNode.id });
  const cancelButton = el("button", { type: "button", onclick: () => dialog.close() }, "Cancel");
  let answer = false;
  const close = (value) => {
    answer = value;
    dialog.close();
  };
  document.body.append(fill(dialog, titleNode, content(close, cancelButton)));
  dialog.showModal();
  // It belongs to the page that opened it.
  const leave = () => dialog.close();
  addEventListener("hashchange", leave);
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => {
      removeEventListener("hashchange", leave);
      dialog.remove();
      resolve(answer);
    });
  });
}
