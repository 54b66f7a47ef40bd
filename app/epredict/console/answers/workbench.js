// Rows and settings above, and the answer to them below. Deciding and predicting both work so.

import { send } from "../api/client.js";
import { actionForm, announceChange } from "../ui/action-form.js";
import { el, fill } from "../ui/dom.js";
import { emptyState, problemNotice } from "../ui/notices.js";
import { downloadAllCard, tooManyToShow } from "./download.js";

/**
 * `call(rows)` describes the request for some rows, which are {body, dataset}. `prepare(rows)`
 * resolves to a function that shows a reply about them, and is called anew only for new rows, so
 * that a table keeps its filter as the settings change. `width` is about how many values a reply
 * holds for each row.
 */
export function workbench({ source, rowsCard, settingsCard, submit, call, prepare, width, idle }) {
  const slot = el("div.sections.results", { tabindex: -1 }, emptyState(idle));
  const chosenRows = () => ({ body: source.body(), dataset: source.dataset() });
  let [rows, request] = [null, null];

  function clear() {
    request?.abort();
    rows = null;
    show(emptyState(idle));
  }

  function show(content) {
    fill(slot, content).classList.remove("stale");
    slot.inert = false;
  }

  function clearIfOtherRows() {
    if (rows && JSON.stringify(rows.body) !== JSON.stringify(source.body())) clear();
  }

  /** Only the latest request is shown, and the service stops work on one that is given up. */
  async function ask() {
    request?.abort();
    const [{ signal }, asked, sent] = [(request = new AbortController()), rows, call(rows)];
    slot.classList.add("stale");
    // Its downloads are of the earlier settings.
    slot.inert = true;
    try {
      const content = await answer(asked, sent, signal);
      if (!signal.aborted) show(content);
    } catch (problem) {
      if (!signal.aborted) throw problem;
    }
  }

  async function answer(asked, sent, signal) {
    if (tooManyToShow(asked.dataset, width)) return downloadAllCard(asked.dataset, sent);
    const reply = await send(sent, signal);
    asked.show ??= await prepare(asked);
    return signal.aborted ? null : asked.show(reply, sent);
  }

  async function run() {
    try {
      await source.ready();
      rows = chosenRows();
      await ask();
    } catch (problem) {
      clear();
      throw problem;
    }
    slot.focus({ preventScroll: true });
    slot.querySelector("h2")?.scrollIntoView({ block: "nearest" });
  }

  const form = actionForm({ fields: source.node, submit, call: () => call(chosenRows()), run });
  form.addEventListener("unreadable", clear);
  for (const type of ["input", "change"]) form.addEventListener(type, clearIfOtherRows);
  settingsCard.addEventListener("change", () => {
    announceChange(form);
    if (rows) ask().catch((problem) => show(problemNotice(problem)));
  });
  rowsCard.append(form);
  return {
    node: [el("div.columns.leaning", rowsCard, settingsCard), slot],
    refresh: source.refresh,
  };
}
