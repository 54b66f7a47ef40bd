// A prediction set, as one chip for each label.

import { el } from "./dom.js";
import { count } from "./format.js";

const CHIP_PADDING = 3;

/** Shows the labels that fit in about `room` characters, at least one, and counts the rest. */
export function labelSet(labels, room) {
  let used = 0;
  const shown = labels.filter((label, at) => (used += label.length + CHIP_PADDING) <= room || !at);
  const chip = (label) => el("span.chip.clipped", { title: label }, label);
  return el(
    "span.label-set",
    labels.length ? shown.map(chip) : el("span.hint", "empty"),
    labels.length > shown.length && el("span.hint", `+${count(labels.length - shown.length)} more`),
  );
}
