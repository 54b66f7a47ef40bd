// One row's values, each beside its column's name.

import { el } from "./dom.js";
import { counted } from "./format.js";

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
  const box = el(
    "div.values",
    { role: "region", "aria-label": "Values", tabindex: 0 },
    el("dl.facts", entries),
  );
  // Phones draw no scroll bar, so a row that is cut short would look whole.
  const more = el("p.hint", { hidden: true }, `${counted(entries.length, "value")}. Scroll for the rest.`);
  new ResizeObserver(() => (more.hidden = box.scrollHeight <= box.clientHeight)).observe(box);
  return el("div", box, more);
}
