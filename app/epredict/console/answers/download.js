// Saving results. The service writes the CSV, and the page only picks and orders its rows.

import { asCsv } from "../api/calls.js";
import { send } from "../api/client.js";
import { actionForm } from "../ui/action-form.js";
import { el } from "../ui/dom.js";
import { counted } from "../ui/format.js";
import { card } from "../ui/page.js";
import { save } from "../ui/save.js";

// The most that the service copies into a result.
const MOST_COLUMNS = 100;
// Past this many values, a reply would take a browser several hundred megabytes.
const MOST_VALUES_SHOWN = 5_000_000;
const [QUOTE, NEW_LINE] = [34, 10];

export const tooManyToShow = (dataset, width) => dataset?.row_count * width > MOST_VALUES_SHOWN;

/** Each of `choices` is {button, fileName, rows}, where `rows()` gives the places to keep. */
export function downloadForm(dataset, call, choices) {
  const whole = () => withRows(dataset, call(), "results.csv");
  return actionForm({
    fields: el(
      "div.buttons",
      choices.map(({ button }) => button),
    ),
    call: whole,
    run: async (pressed) => {
      const { fileName, rows } = choices.find(({ button }) => button === pressed);
      // Read before the wait, in which the reader may change what is shown.
      const [places, sent] = [rows?.(), whole()];
      const file = await send(sent);
      save(new File(places ? await pickRecords(file, places, isWide(dataset)) : [file], fileName));
    },
  });
}

export function downloadAllCard(dataset, call) {
  const choice = { button: el("button.primary", "Download all"), fileName: "results.csv" };
  const about = `${counted(dataset.row_count, "row")} are too many to show here, but you can download their results.`;
  return card(
    "Results",
    about,
    downloadForm(dataset, () => call, [choice]),
  );
}

const isWide = (dataset) => dataset?.columns.length > MOST_COLUMNS;

/** The file carries each row's own columns too. If they are too many, its ids come first. */
function withRows(dataset, call, fileName) {
  const names = dataset.columns.map(({ name }) => name);
  const first = isWide(dataset) ? [...call.json.id_columns, names[0], names.at(-1)] : [];
  const carried = [...new Set([...first, ...names])].slice(0, MOST_COLUMNS);
  return asCsv({ ...call, json: { ...call.json, id_columns: carried } }, fileName);
}

/** The header, then the records at those places. A line break between quotes ends no record. */
async function pickRecords(file, places, areNumbered) {
  const [bytes, starts] = [new Uint8Array(await file.arrayBuffer()), [0]];
  let isQuoted = false;
  for (let at = 0; at < bytes.length; at++) {
    if (bytes[at] === QUOTE) isQuoted = !isQuoted;
    else if (bytes[at] === NEW_LINE && !isQuoted) starts.push(at + 1);
  }
  const record = (number) => bytes.subarray(starts[number], starts[number + 1]);
  const numbers = [0, ...places.map((place) => place + 1)];
  return numbers.flatMap((at) => [areNumbered ? `${at || "row_number"},` : "", record(at)]);
}
