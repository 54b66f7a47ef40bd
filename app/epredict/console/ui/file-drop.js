// A target to drop a file on, which is also an ordinary file input.

import { el } from "./dom.js";

const FORMATS = "CSV, TSV, Excel (xlsx), Parquet or JSON";

export function fileDrop(onFile) {
  const input = el("input.unseen", { type: "file", onchange: () => take(input.files) });
  const highlight = (on) => zone.classList.toggle("over", on);
  const zone = el(
    "label.drop",
    { ondragover: () => highlight(true), ondragleave: () => highlight(false) },
    input,
    el("strong", "Drop a file here, or ", el("u", "choose one")),
    el("span.hint", FORMATS),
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
