// How a file was read, and the way to correct it.

import { calls } from "../api/calls.js";
import { send } from "../api/client.js";
import { hrefOf } from "../resources.js";
import { announceChange } from "../ui/action-form.js";
import { el } from "../ui/dom.js";
import { count } from "../ui/format.js";
import { card, disclosure, facts, linkButton } from "../ui/page.js";
import { numberColumn, table } from "../ui/table.js";
import { warningNotices } from "../ui/warnings.js";
import { columnsTable } from "./columns.js";
import { DATE_ORDERS, DECIMAL_MARKS, HEADERS, SEPARATORS, readOptions } from "./read-options.js";
import { rereadForm } from "./reread.js";

const PREVIEW_ROWS = 6;
const PREVIEW_COLUMNS = 300;

export async function readingView(dataset, { signal }) {
  const earlier = dataset.read_as.requested ?? {};
  const options = readOptions(earlier);
  const columns = await columnsTable(dataset, earlier.type, () => {
    correction.open = true;
    announceChange(options.node);
  });
  const chosen = () => ({ ...options.values(), type: columns.types() });
  const asRead = JSON.stringify(chosen());
  const form = await rereadForm(dataset, options.node, chosen);
  const correction = disclosure("Misread? Read it again", form.node);
  const next = linkButton("Looks right: fit a predictor", hrefOf("datasets", dataset.id, "fit"));

  /** By the button or by the tab, going on to the fit takes the corrections along. */
  function readAgainFirst(event) {
    if (event.target.hash !== next.hash || JSON.stringify(chosen()) === asRead) return;
    event.preventDefault();
    correction.open = true;
    form.submitThen("fit");
  }

  addEventListener("click", readAgainFirst, { signal });
  return [
    warningNotices(dataset.warnings),
    await previewCard(dataset, next),
    el(
      "div.columns",
      card("Columns", "To change a type, pick another and read the file again.", columns.node),
      card("Read as", null, readAsFacts(dataset.read_as), correction),
    ),
  ];
}

async function previewCard(dataset, next) {
  const { rows } = await send(calls.rows(dataset.id, 0, PREVIEW_ROWS));
  const columns = dataset.columns.slice(0, PREVIEW_COLUMNS).map(({ name, type }) => {
    const cell = (row) => (row[name] === null ? el("em.hint", "missing") : String(row[name]));
    return type === "number" ? numberColumn(name, cell) : { title: name, cell };
  });
  const cut =
    dataset.columns.length > PREVIEW_COLUMNS
      ? ` Only the first ${PREVIEW_COLUMNS} columns are shown.`
      : "";
  return card(
    "First rows",
    `As they were understood.${cut}`,
    table({ caption: "First rows", columns, rows }),
    el("div.buttons", next),
  );
}

function readAsFacts(readAs) {
  const named = (options, value) => new Map(options).get(String(value)) ?? value;
  const separator = { "\t": "tab", " ": "space" }[readAs.separator] ?? readAs.separator;
  const ifAny = (amount) => (amount ? count(amount) : null);
  return facts([
    ["Format", readAs.format.toUpperCase()],
    ["Compression", readAs.compression],
    ["Encoding", readAs.encoding],
    ["Sheet", readAs.sheet],
    ["All sheets", readAs.sheets?.join(", ")],
    ["Separator", named(SEPARATORS, separator)],
    ["First row", named(HEADERS, readAs.header)],
    [
      "Decimal mark",
      readAs.decimal_by_column ? "Differs by column" : named(DECIMAL_MARKS, readAs.decimal),
    ],
    [
      "Date order",
      readAs.date_order_by_column ? "Differs by column" : named(DATE_ORDERS, readAs.date_order),
    ],
    ["Lines skipped", ifAny(readAs.skip_rows)],
    ["Blank rows left out", ifAny(readAs.blank_rows)],
    ["Blank columns left out", ifAny(readAs.blank_columns)],
  ]);
}
