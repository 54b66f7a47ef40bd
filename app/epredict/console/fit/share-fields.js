// For a file that was balanced: how common each label really is.

import { el } from "../ui/dom.js";
import { button, field, suggestingField, textInput } from "../ui/fields.js";
import { disclosure } from "../ui/page.js";
import { percentInput } from "../ui/percent-input.js";

/** @import { FitSettings } from "../api/types.js" */

const ABOUT =
  "If rows were dropped to balance the file, no promise holds until you give each label's share " +
  "in real use. One label may be left out, and takes the rest. A wrong share weakens every promise.";

/**
 * @param {FitSettings} earlier
 * @param {string[]} someLabels Only suggestions.
 */
export function shareFields(earlier, someLabels) {
  const list = el("div.stack");
  /** @type {{label: HTMLInputElement, share: ReturnType<typeof percentInput>}[]} */
  const lines = [];

  /**
   * @param {string} [name]
   * @param {number} [amount]
   */
  function addLine(name, amount) {
    const [label, share] = [textInput({ value: name }), percentInput(amount, { required: false })];
    // A line is either whole or blank.
    const oninput = () =>
      (label.required = share.input.required = Boolean(label.value || share.input.value));
    lines.push({ label, share });
    list.append(
      el(
        "div.fields.wide",
        { oninput },
        suggestingField("Label", label, someLabels),
        field("Its share in real use (%)", share.input),
      ),
    );
    return label;
  }

  const given = Object.entries(earlier.label_shares ?? {});
  for (const [name, amount] of given) addLine(name, amount);
  if (!given.length) addLine();
  const more = el(
    "div.buttons",
    button("Add a label", () => addLine().focus()),
  );
  const node = disclosure(
    "Was the file balanced?",
    el("fieldset.stack", el("p.hint", ABOUT), list, more),
  );
  node.open = given.length > 0;

  return {
    node,
    /** @param {FitSettings} label */
    follow({ task }) {
      node.hidden = node.querySelector("fieldset").disabled = task === "regression";
    },
    values() {
      const filled = node.hidden ? [] : lines.filter(({ label }) => label.value);
      const entries = filled.map(({ label, share }) => [label.value, share.value()]);
      return filled.length ? { label_shares: Object.fromEntries(entries) } : {};
    },
  };
}
