// The fields that override how a file is read.

import { el } from "../ui/dom.js";
import { field, select } from "../ui/fields.js";

const DETECT = "Detect";

const choice = (options) => (value) => select([["", DETECT], ...options], String(value));
const typed = (attributes) => (value) => el("input", { placeholder: DETECT, value, ...attributes });

export const SEPARATORS = [
  [",", "Comma"],
  [";", "Semicolon"],
  ["tab", "Tab"],
  ["|", "Bar"],
  ["space", "Spaces"],
  ["none", "None: one column"],
];
export const DECIMAL_MARKS = [
  [".", "Point: 1.5"],
  [",", "Comma: 1,5"],
];
export const DATE_ORDERS = [
  ["day_first", "Day first: 31/01"],
  ["month_first", "Month first: 01/31"],
];
export const HEADERS = [
  ["true", "Column names"],
  ["false", "Data"],
];
const QUOTES = [
  ["double", 'Double: "a, b"'],
  ["single", "Single: 'a, b'"],
  ["none", "None: quotes are text"],
];

const OPTIONS = [
  ["header", "First row", choice(HEADERS)],
  ["separator", "Separator", choice(SEPARATORS)],
  ["quote", "Quotes", choice(QUOTES)],
  ["decimal", "Decimal mark", choice(DECIMAL_MARKS)],
  ["date_order", "Date order", choice(DATE_ORDERS)],
  ["encoding", "Encoding", typed({ type: "text" })],
  ["sheet", "Sheet", typed({ type: "text" })],
  ["skip_rows", "Lines to skip", typed({ type: "number", min: 0, max: 10000 })],
  ["header_rows", "Rows in the header", typed({ type: "number", min: 0, max: 100 })],
  ["last_row", "Last line of the table", typed({ type: "number", min: 1 })],
];

export function readOptions(given = {}) {
  const controls = OPTIONS.map(([name, label, make]) => ({
    name,
    label,
    control: make(given[name]),
  }));
  const entries = () => controls.map(({ name, control }) => [name, control.value]);
  return {
    node: el(
      "div.fields",
      controls.map(({ label, control }) => field(label, control)),
    ),
    values: () => Object.fromEntries(entries().filter(([, value]) => value !== "")),
  };
}
