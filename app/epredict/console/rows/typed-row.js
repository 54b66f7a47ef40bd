// One row for a predictor, typed into a field for each of its columns.

import { calls } from "../api/calls.js";
import { send } from "../api/client.js";
import { announceChange } from "../ui/action-form.js";
import { el, fill } from "../ui/dom.js";
import { button, field, suggestingField, textInput } from "../ui/fields.js";
import { notice } from "../ui/notices.js";

const PLAIN_NUMBER = /^-?(0|[1-9]\d{0,14})(\.\d+)?$/;

/** `others` name columns to ask for besides the predictor's own, such as an id. */
export function typedRow(predictor, others) {
  const isNew = (name) => !predictor.columns.some((column) => column.name === name);
  const added = others.filter(isNew).map((name) => ({ name, type: "text", examples: [] }));
  const cellOf = (column) => ({ column, input: inputFor(column) });
  const ownCells = predictor.columns.map(cellOf);
  const cells = [...added.map(cellOf), ...ownCells];
  const note = el("div.hint", { "aria-live": "polite" }, "A blank field is a missing value.");

  async function fillInExample() {
    try {
      const row = await randomRow(predictor.dataset_id);
      for (const { column, input } of ownCells) input.value = row[column.name] ?? "";
      const label = row[predictor.label_column] ?? "nothing";
      fill(note, `Labelled ${label} in the training data. No promise covers such rows.`);
      announceChange(note);
    } catch (problem) {
      fill(note, notice("error", `No example could be fetched. ${problem.message}`));
    }
  }

  // Object.fromEntries makes even a column named __proto__ an ordinary key.
  const row = () =>
    Object.fromEntries(cells.map(({ column, input }) => [column.name, valueOf(column, input)]));
  const exampleButton = button("Fill in an example", fillInExample);
  return {
    node: el(
      "div.stack",
      el("div.fields.scrolling", cells.map(cellField)),
      el("div.aside", note, predictor.dataset_id ? exampleButton : null),
    ),
    row,
    clear: () => cells.forEach(({ input }) => (input.value = "")),
  };
}

function inputFor({ type }) {
  return textInput({ placeholder: type === "date" ? "YYYY-MM-DD" : type });
}

function cellField({ column: { name, examples }, input }) {
  const label = el("span.clipped", { title: name }, name);
  return examples.length ? suggestingField(label, input, examples) : field(label, input);
}

/** Other spellings of numbers go as text, for the service to read as it read the training file. */
function valueOf({ type }, input) {
  const text = input.value.trim();
  if (text === "") return null;
  return type === "number" && PLAIN_NUMBER.test(text) ? Number(text) : text;
}

async function randomRow(datasetId) {
  const { total } = await send(calls.rows(datasetId, 0, 1));
  const { rows } = await send(calls.rows(datasetId, Math.floor(Math.random() * total), 1));
  return rows[0];
}
