// The rows of a request: one that is typed, or many from a dataset.

import { el } from "../ui/dom.js";
import { switcher } from "../ui/fields.js";
import { datasetPicker } from "./dataset-picker.js";
import { typedRow } from "./typed-row.js";

const MODES = [
  ["typed", "Type a row"],
  ["many", "Many rows"],
];

/** `besideTyped` and `besideMany` are shown only in their own mode. Rows must hold `needed` too. */
export async function rowSource(predictor, options = {}) {
  const { besideTyped, besideMany, needed = [], preselect } = options;
  const typed = typedRow(predictor, needed);
  const picker = await datasetPicker(predictor, needed, { preselect });
  const [typedPanel, manyPanel] = [
    el("div.stack", typed.node, besideTyped),
    el("div.stack", picker.node, besideMany),
  ];
  const isTyped = () => !typedPanel.hidden;

  function show(mode) {
    typedPanel.hidden = mode !== "typed";
    manyPanel.hidden = mode !== "many";
  }

  const firstMode = picker.isEmpty() ? "typed" : "many";
  show(firstMode);
  return {
    node: [switcher("Rows", MODES, firstMode, show), typedPanel, manyPanel],
    body: () => (isTyped() ? { rows: [typed.row()] } : picker.body()),
    dataset: () => (isTyped() ? null : picker.dataset()),
    ready: async () => isTyped() || picker.ready(),
    clearTyped: typed.clear,
    refresh: picker.refresh,
    isTyped,
  };
}
