// Handing a file to the browser, to save.

import { el } from "./dom.js";

const KEEP_URL_MILLISECONDS = 60_000;

export function save(file) {
  const href = URL.createObjectURL(file);
  el("a", { href, download: file.name }).click();
  // Nothing tells a page when a download has finished reading.
  setTimeout(() => URL.revokeObjectURL(href), KEEP_URL_MILLISECONDS);
}
