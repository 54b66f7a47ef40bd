import { el } from "../ui/dom.js";

/** `entries` are [classes of the swatch, text] pairs. */
export function legend(entries) {
  return el(
    "ul.legend",
    entries.map(([classes, text]) => el("li", el(`span.${classes}`), text)),
  );
}
