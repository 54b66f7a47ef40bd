// The API key, kept only as long as this tab.

import { openDialog } from "../ui/dialog.js";
import { el } from "../ui/dom.js";
import { field } from "../ui/fields.js";
import { notice } from "../ui/notices.js";

const STORAGE_NAME = "epredict-api-key";

let onChange = () => {};
let openPrompt = null;

export const storedKey = () => sessionStorage.getItem(STORAGE_NAME);
export const forgetKey = () => sessionStorage.removeItem(STORAGE_NAME);

export function watchKey(listener) {
  onChange = listener;
  listener();
}

/** Resolves to whether a key was given. Requests refused together share one prompt. */
export function askForKey() {
  openPrompt ??= openDialog("This service needs an API key", keyForm).finally(() => {
    openPrompt = null;
  });
  return openPrompt;
}

function keyForm(close, cancelButton) {
  // A header can carry nothing but printable ASCII.
  const input = el("input", {
    type: "password",
    required: true,
    pattern: "[ -~]+",
    autocomplete: "off",
  });
  const onsubmit = (event) => {
    event.preventDefault();
    sessionStorage.setItem(STORAGE_NAME, input.value.trim());
    onChange();
    close(true);
  };
  return el(
    "form.stack",
    { onsubmit },
    storedKey() && notice("error", "That key was not accepted."),
    field(
      "API key",
      input,
      "Whoever runs the service has it. It is kept until you close this tab.",
    ),
    el("div.buttons", cancelButton, el("button.primary", "Use this key")),
  );
}
