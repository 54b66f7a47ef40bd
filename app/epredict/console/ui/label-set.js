// A prediction set, as one chip for each label.

import { el } from "./dom.js";
import { count } from "./format.js";

export function labelSet(labels, most) {
  const chip = (label) => el("span.chip.clipped", { title: label }, label);
  return el(
    "span.label-set",
    labels.length ? labels.slice(0, most).map(chip) : el("span.hint", "empty"),
    labels.length > most && el("span.hint", `+${count(labels.length - most)}`),
  );
}
