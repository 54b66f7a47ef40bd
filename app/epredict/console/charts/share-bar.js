// A percentage with a small bar, for a table's cell.

import { el, svg } from "../ui/dom.js";
import { share } from "../ui/format.js";

export function shareBar(value) {
  const bar = svg("rect", { width: `${100 * (value ?? 0)}%`, height: "100%" });
  return el("span.share", svg("svg", { "aria-hidden": "true" }, bar), el("span", share(value)));
}
