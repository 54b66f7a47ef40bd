// Saving the results. The service writes the CSV, so it is the same file that curl gets.

import { send } from "../api/client.js";
import { actionForm } from "../ui/action-form.js";
import { el } from "../ui/dom.js";

const KEEP_URL_MILLISECONDS = 60_000;

export function downloadForm(call) {
  return actionForm({
    submit: "Download CSV",
    tone: "secondary",
    call,
    run: async () => save(await send(call())),
  });
}

function save(file) {
  const href = URL.createObjectURL(file);
  el("a", { href, download: file.name }).click();
  // Nothing tells a page when a download has finished reading.
  setTimeout(() => URL.revokeObjectURL(href), KEEP_URL_MILLISECONDS);
}
