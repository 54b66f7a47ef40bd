// Starting from one of the service's samples.

import { calls } from "../api/calls.js";
import { send } from "../api/client.js";
import { actionForm } from "../ui/action-form.js";
import { el } from "../ui/dom.js";
import { capitalised } from "../ui/format.js";
import { card } from "../ui/page.js";
import { uploadAndOpen } from "./upload.js";

export async function samplesCard() {
  const { items } = await send(calls.list("samples"));
  const download = calls.sample(items[0].name);
  return card(
    "Or try a sample",
    "Its last part is set aside, as new rows to try the predictor on.",
    actionForm({
      fields: el("div.samples", items.map(sampleButton)),
      call: () => [download, calls.upload({ name: download.saveAs })],
      run: (button) => openSample(items.find(({ name }) => name === button.value)),
    }),
  );
}

function sampleButton({ name, description }) {
  const title = capitalised(name.replaceAll("_", " "));
  return el("button", { value: name }, el("strong", title), el("span.hint", description));
}

async function openSample({ name, new_share }) {
  const file = await send(calls.sample(name));
  const [header, ...rows] = (await file.text()).trimEnd().split("\n");
  const csv = (lines, fileName) => new File([[header, ...lines].join("\n")], fileName);
  // Predictions and sessions are only honest on rows that the fit never saw.
  const setAside = rows.splice(-Math.round(rows.length * new_share));
  await send(calls.upload(csv(setAside, `${name}_new_rows.csv`)));
  await uploadAndOpen(csv(rows, file.name), {});
}
