// Many rows for a predictor: a new file, or a dataset that is already there.

import { calls } from "../api/calls.js";
import { send } from "../api/client.js";
import { hrefOf, titleOf } from "../resources.js";
import { announceChange } from "../ui/action-form.js";
import { el, fill } from "../ui/dom.js";
import { field, select, setOptions } from "../ui/fields.js";
import { fileDrop } from "../ui/file-drop.js";
import { counted } from "../ui/format.js";
import { loading, notice, problemNotice } from "../ui/notices.js";
import { warningNotices } from "../ui/warnings.js";

const SEEN = "This is the file that the predictor was fitted on, so no promise covers its rows.";

/**
 * It offers the datasets that have the predictor's columns and those in `needed`. When a file
 * cannot be read, its node sends the event "unreadable".
 */
export async function datasetPicker(predictor, needed = [], { preselect = true } = {}) {
  const names = [...predictor.columns.map(({ name }) => name), ...needed];
  const choice = select([]);
  const [choiceField, status] = [
    field("Dataset", choice),
    el("div.stack", { "aria-live": "polite" }),
  ];
  const dataset = () => datasets.find(({ id }) => id === choice.value);
  const isSeen = ({ sha256 }) => sha256 === trainingDigest;
  let [datasets, trainingDigest, uploading] = [[], null, null];

  function offer(chosen) {
    const blank = preselect ? [] : [["", "Choose…"]];
    setOptions(choice, [...blank, ...datasets.map(option)], chosen);
    choiceField.hidden = !datasets.length;
    announceChange(choice);
  }

  async function refresh() {
    const { items } = await send(calls.list("datasets"));
    const [chosen, hadFailed] = [choice.value, datasets.length && !choice.value];
    trainingDigest = items.find(({ id }) => id === predictor.dataset_id)?.sha256;
    // No promise holds for rows that the predictor has seen, so no copy of them is offered.
    datasets = items.filter((one) => one.id === chosen || (!isSeen(one) && hasColumns(one, names)));
    offer(chosen);
    if (hadFailed) choice.value = "";
  }

  async function upload(file) {
    fill(status, loading());
    try {
      datasets.unshift(await send(calls.upload(file)));
      offer(datasets[0].id);
      fill(status, uploadSummary(datasets[0]), isSeen(datasets[0]) && notice("warning", SEEN));
    } catch (problem) {
      // An older dataset must not be sent in place of the file that failed.
      choice.value = "";
      fill(status, problemNotice(problem));
      status.dispatchEvent(new Event("unreadable", { bubbles: true }));
    }
  }

  async function ready() {
    await uploading;
    if (!dataset()) throw new Error("Choose a file or a dataset first.");
  }

  await refresh();
  return {
    node: el(
      "div.stack",
      fileDrop((file) => (uploading = upload(file))),
      choiceField,
      status,
    ),
    body: () => ({ dataset_id: choice.value || "DATASET_ID" }),
    isEmpty: () => !datasets.length,
    dataset,
    ready,
    refresh,
  };
}

/** Generous, since it only shortens a list: the service has the last word on a column's name. */
function hasColumns(dataset, names) {
  const loose = (name) => name.normalize("NFKC").toLowerCase().replace(/[\s_]/g, "");
  const present = new Set(dataset.columns.map(({ name }) => loose(name)));
  return names.every((name) => present.has(loose(name)));
}

function option(dataset) {
  return [dataset.id, `${titleOf("datasets", dataset)} (${counted(dataset.row_count, "row")})`];
}

function uploadSummary(dataset) {
  const link = el("a", { href: hrefOf("datasets", dataset.id) }, "See how it was read");
  // Which columns would make good features no longer matters.
  const relevant = dataset.warnings.filter(({ code }) => !/^(id|text|constant)_column$/.test(code));
  return [el("p.hint", "Uploaded. ", link), warningNotices(relevant)];
}
