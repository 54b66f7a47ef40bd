// The curl command for an action, folded away beside it.

import { curlCommand } from "../api/curl.js";
import { el } from "./dom.js";

/** `call` returns the call, or the calls, that the action would make now. */
export function curlBox(call) {
  const command = el("pre", { tabindex: 0 });
  const copyButton = el("button.quiet", { type: "button", "aria-live": "polite", onclick: copy });
  const node = el(
    "details.curl",
    el("summary", { onclick: write }, "Show as curl"),
    el("div", command, copyButton),
  );

  function write() {
    try {
      command.textContent = [call()].flat().map(curlCommand).join("\n\n");
    } catch (problem) {
      // The form's answers make no request yet.
      command.textContent = `# ${problem.message}`;
    }
    copyButton.textContent = "Copy";
  }

  async function copy() {
    try {
      await navigator.clipboard.writeText(command.textContent);
      copyButton.textContent = "Copied";
    } catch {
      // Pages served over plain HTTP have no clipboard.
      getSelection().selectAllChildren(command);
      copyButton.textContent = "Selected";
    }
  }

  return { node, refresh: () => node.open && write() };
}
