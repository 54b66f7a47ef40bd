// True labels that arrive later, as a file of ids and labels.

import { calls } from "../api/calls.js";
import { send } from "../api/client.js";
import { actionForm } from "../ui/action-form.js";
import { fileDrop } from "../ui/file-drop.js";
import { counted } from "../ui/format.js";
import { notice } from "../ui/notices.js";
import { card } from "../ui/page.js";
import { warningNotices } from "../ui/warnings.js";
import { sendLabels } from "./new-labels.js";

const TITLE = "Late labels from a file";

export function labelFileCard(session, predictor, onChange) {
  const { id, id_column: idColumn } = session;
  if (!idColumn) return card(TITLE, "That needs a session that was started with an id column.");
  let file = null;
  const drop = fileDrop((dropped) => {
    file = dropped;
    form.requestSubmit();
  });

  async function run() {
    const dataset = await send(calls.upload(file));
    const reply = await sendLabels(calls.labelFile(id, dataset.id), send);
    await onChange();
    return outcome(reply);
  }

  const call = () => [
    calls.upload(file ?? { name: "labels.csv" }),
    calls.labelFile(id, "DATASET_ID"),
  ];
  const form = actionForm({ fields: drop, call, run });
  return card(TITLE, `It needs the columns “${idColumn}” and “${predictor.label_column}”.`, form);
}

function outcome({ steps, already_labelled: known, warnings }) {
  const recorded = counted(steps.length - known.length, "label");
  return [notice("done", `Recorded ${recorded}.`), warningNotices(warnings)];
}
