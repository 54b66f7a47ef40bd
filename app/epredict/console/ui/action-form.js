// A form that calls the service: its button, its busy and error states, and its curl command.

import { curlBox } from "./curl-box.js";
import { el, fill } from "./dom.js";
import { problemNotice } from "./notices.js";

/**
 * `run(submitter)` does the work, and may return nodes to show under the button. `call` describes
 * it for curl. Without `submit`, the fields bring their own buttons. `clearsOnChange` is for an
 * outcome that is true only of the fields as they were.
 */
export function actionForm({ fields, before, submit, tone = "primary", call, run, clearsOnChange = false }) {
  const outcome = el("div.stack", { "aria-live": "polite" });
  const curl = curlBox(call);
  const buttons = submit && el("div.buttons", before, el(`button.${tone}`, submit));
  const listeners = { onsubmit, oninput: curl.refresh, onchange: curl.refresh };
  const form = el("form.stack", listeners, fields, buttons, outcome, curl.node);

  async function onsubmit(event) {
    event.preventDefault();
    // Disabling the button instead would drop the keyboard's focus.
    if (form.classList.contains("busy")) return;
    form.classList.add("busy");
    fill(outcome, el("p.loading", "Working…"));
    try {
      fill(outcome, await run(event.submitter));
    } catch (problem) {
      fill(outcome, problemNotice(problem));
    }
    form.classList.remove("busy");
  }

  if (clearsOnChange) form.addEventListener("change", () => fill(outcome));
  // The browser cannot point at a bad value inside a closed disclosure.
  form.addEventListener(
    "invalid",
    ({ target }) => target.closest("details")?.setAttribute("open", ""),
    true,
  );
  return form;
}

/** Tells the form around a node that a value changed without the reader typing. */
export function announceChange(node) {
  node.dispatchEvent(new Event("change", { bubbles: true }));
}
