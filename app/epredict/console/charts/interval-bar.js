// An interval and a true value on one small line, for a table's cell.

import { svg } from "../ui/dom.js";

/** `scale` is shared by the rows, so that they can be compared. `truth` may be null. */
export function intervalBar([low, high], truth, missed, scale) {
  const place = (value) => `${100 * scale.place(value)}%`;
  const ends = { x1: low === null ? 0 : place(low), x2: high === null ? "100%" : place(high) };
  return svg(
    "svg.interval",
    { "aria-hidden": "true" },
    svg("line.band", { ...ends, y1: "50%", y2: "50%" }),
    truth !== null &&
      svg(missed ? "circle.danger" : "circle.threshold", { cx: place(truth), cy: "50%", r: 4 }),
  );
}
