// A table. Each column is {title, cell}, where `cell(row)` gives text or nodes. One that can be
// sorted has `sort` too, with `apply()`, and a `direction()` of 1, -1 or 0.

import { el } from "./dom.js";

const SORTED = { 1: "ascending", [-1]: "descending" };

export const numberColumn = (title, cell) => ({ title, cell, numeric: true });

export function table({ caption, columns, rows }) {
  const alignment = ({ numeric, unseen }) => ({ class: (numeric || unseen) && "numeric" });
  const title = (column) => el(column.unseen ? "span.unseen" : "span", column.title);
  const header = (column) =>
    el(
      "th",
      { scope: "col", "aria-sort": SORTED[column.sort?.direction()], ...alignment(column) },
      column.sort
        ? el("button.sort", { type: "button", onclick: column.sort.apply }, column.title)
        : title(column),
    );
  const line = (row) =>
    el(
      "tr",
      columns.map((column) =>
        cell({ ...alignment(column), "data-column": column.title }, column.cell(row)),
      ),
    );
  // The focus lets a keyboard scroll a wide table.
  return el(
    "div.table",
    { role: "region", "aria-label": caption, tabindex: 0 },
    el("table", el("thead", el("tr", columns.map(header))), el("tbody", rows.map(line))),
  );
}

function cell(attributes, content) {
  // Long text is cut short, so the whole of it is the tooltip.
  const title = typeof content === "string" && content.length > 24 && content;
  return el("td", { ...attributes, title }, content);
}
