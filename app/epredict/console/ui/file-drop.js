// A target to drop a file on, which is also an ordinary file input.

import { el } from "./dom.js";

const TABLE_FORMATS = "CSV, Excel, Parquet, JSON, SPSS, Stata and more";

export function fileDrop(onFile, formats = TABLE_FORMATS) {
  const input = el("input.unseen", { type: "file", onchange: () => take(input.files) });
  const highlight = (on) => zone.classList.toggle("over", on);
  const zone = el(
    "label.drop",
    { ondragover: () => highlight(true), ondragleave: () => highlight(false) },
    input,
    el("strong", "Drop a file here, or ", el("u", "choose one")),
    el("span.hint", formats),
  );

  function take([file]) {
    highlight(false);
    if (file) onFile(file);
    // Otherwise choosing the same file again, once corrected, would do nothing.
    input.value = "";
  }

  zone.addEventListener("drop", (event) => take(event.dataTransfer.files));
  return zone;
}
