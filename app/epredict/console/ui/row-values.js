// One row's values, each beside its column's name.

import { el } from "./dom.js";

/** @param {unknown} value */
function valueText(value) {
  if (value === null || value === "") return el("em.hint", "missing");
  return typeof value === "object" ? JSON.stringify(value) : String(value);
}

/**
 * @param {Record<string, unknown>} row
 * @param {string[]} [hidden] Columns to leave out, in any case of letters.
 */
export function rowValues(row, hidden = []) {
  const loose = (/** @type {string} */ name) => name.trim().toLowerCase();
  const unwanted = new Set(hidden.map(loose));
  const entries = Object.entries(row)
    .filter(([name]) => !unwanted.has(loose(name)))
    .map(([name, value]) => el("div", el("dt", name), el("dd", valueText(value))));
  // The focus lets a keyboard scroll a long row.
  return el(
    "div.values",
    { role: "region", "aria-label": "Values", tabindex: 0 },
    el("dl.facts", entries),
  );
}
