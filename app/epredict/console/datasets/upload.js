// Uploading a file as a dataset.

import { calls } from "../api/calls.js";
import { send } from "../api/client.js";
import { hrefOf } from "../resources.js";
import { go } from "../router.js";
import { actionForm } from "../ui/action-form.js";
import { el } from "../ui/dom.js";
import { fileDrop } from "../ui/file-drop.js";
import { card, disclosure } from "../ui/page.js";
import { markAsFresh } from "./fresh.js";
import { readOptions } from "./read-options.js";

export async function uploadAndOpen(file, options) {
  const dataset = await send(calls.upload(file, options));
  markAsFresh(dataset);
  go(hrefOf("datasets", dataset.id));
}

export function uploadCard() {
  const options = readOptions();
  const retryButton = el("button", { hidden: true });
  let file = null;
  const drop = fileDrop((dropped) => {
    file = dropped;
    form.requestSubmit();
  });

  async function run() {
    if (!file) throw new Error("Choose a file first.");
    try {
      await uploadAndOpen(file, options.values());
    } catch (problem) {
      Object.assign(retryButton, { hidden: false, textContent: `Try ${file.name} again` });
      throw problem;
    }
  }

  const form = actionForm({
    fields: [drop, disclosure("Reading options", options.node), retryButton],
    call: () => calls.upload(file ?? { name: "data.csv" }, options.values()),
    run,
  });
  form.classList.add("upload");
  return card("Use your own file", "Its format and its columns' types are detected.", form);
}
