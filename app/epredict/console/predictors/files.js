// Predictor files, out of this service and into it.

import { calls } from "../api/calls.js";
import { send } from "../api/client.js";
import { hrefOf } from "../resources.js";
import { go } from "../router.js";
import { actionForm } from "../ui/action-form.js";
import { openDialog } from "../ui/dialog.js";
import { el } from "../ui/dom.js";
import { button } from "../ui/fields.js";
import { fileDrop } from "../ui/file-drop.js";
import { save } from "../ui/save.js";
import { nameField } from "./name-field.js";
import { askIfLive } from "./name-in-use.js";

export function exportButton(predictor) {
  const call = () =>
    calls.predictorFile(predictor.id, `${predictor.name ?? predictor.id}.epredict`);
  const form = (close, cancelButton) =>
    actionForm({
      fields: [
        el(
          "p",
          "One file, for another service, the command line or Python. Whoever has it can learn this much of the training data:",
        ),
        el(
          "ul.hint",
          predictor.training_values.map((text) => el("li", text.replaceAll("`", ""))),
        ),
      ],
      before: cancelButton,
      submit: "Download",
      call,
      run: () => send(call()).then(save).then(close),
    });
  return button("Export", () => openDialog("Export this predictor", form), "quiet");
}

export const importButton = () => button("Import a file", openImport);

async function openImport() {
  const upload = new AbortController();
  await openDialog("Import a predictor", (_, cancel) => importForm(cancel, upload.signal));
  // The service gives up an import whose request is gone.
  upload.abort();
}

function importForm(cancelButton, signal) {
  const [name, chosen] = [nameField(), el("p.hint", { "aria-live": "polite" })];
  let file = null;
  const drop = fileDrop((dropped) => {
    file = dropped;
    chosen.textContent = `Chosen: ${file.name}`;
    name.suggest(file.name);
  }, "An exported predictor, ending in .epredict");
  const call = (live) =>
    calls.importPredictor(file ?? { name: "model.epredict" }, name.value(), live);

  async function run() {
    if (!file) throw new Error("Choose a file first.");
    await name.ready();
    const answer = await askIfLive(name.value());
    if (answer) go(hrefOf("predictors", (await send(call(answer.live), signal)).id));
  }

  const fields = [drop, chosen, name.node];
  return actionForm({ fields, before: cancelButton, submit: "Import", call, run });
}
