// Labelled form controls.

import { el, fill, uniqueId } from "./dom.js";

export function field(label, control, hint) {
  control.id = uniqueId();
  const hintNode = hint && el("p.hint", { id: uniqueId() }, hint);
  if (hintNode) control.setAttribute("aria-describedby", hintNode.id);
  return el("div.field", el("label", { for: control.id }, label), control, hintNode);
}

/** `options` are [value, text] pairs. */
export const select = (options, chosen) => setOptions(el("select"), options, chosen);

export function setOptions(control, options, chosen) {
  const option = ([value, text]) => el("option", { value, selected: value === chosen }, text);
  return fill(control, options.map(option));
}

export function numberInput(value, limits) {
  return el("input", { type: "number", required: true, value, ...limits });
}

export const probabilityInput = (value) =>
  numberInput(value, { min: 1e-9, max: 0.999, step: "any" });

/** A field for text that offers suggestions, and takes anything else too. */
export function suggestingField(label, input, suggestions, hint) {
  const list = el(
    "datalist",
    { id: uniqueId() },
    suggestions.map((value) => el("option", { value })),
  );
  input.setAttribute("list", list.id);
  const node = field(label, input, hint);
  node.append(list);
  return node;
}

/** Radio buttons drawn as one switch. `options` are [value, text] pairs. */
export function switcher(label, options, chosen, onPick) {
  const labels = radios(options, chosen, (text) => text);
  const onchange = ({ target }) => onPick(target.value);
  return el("div.switcher", { role: "radiogroup", "aria-label": label, onchange }, labels);
}

/** A question with a few answers to pick from. `options` are [value, title, description]. */
export function question(legend, options, chosen) {
  const caption = (title, about) => el("span", el("strong", title), " ", el("span.hint", about));
  const answers = el("div.answers", radios(options, chosen, caption));
  const inputs = [...answers.querySelectorAll("input")];
  return {
    node: el("fieldset", el("legend", legend), answers),
    value: () => inputs.find((input) => input.checked)?.value,
    pick: (value) => inputs.forEach((input) => (input.checked = input.value === value)),
  };
}

function radios(options, chosen, caption) {
  const name = uniqueId();
  return options.map(([value, ...texts]) =>
    el(
      "label",
      el("input", { type: "radio", name, value, checked: value === chosen }),
      caption(...texts),
    ),
  );
}

export function checkbox(text, checked, hint) {
  const input = el("input", { type: "checkbox", checked });
  const caption = el("span", text, hint && [" ", el("span.hint", hint)]);
  return { node: el("label.tick", input, caption), isTicked: () => input.checked };
}

export const textInput = (attributes) =>
  el("input", { type: "text", autocomplete: "off", ...attributes });

export const button = (text, onclick, tone = "secondary") =>
  el(`button.${tone}`, { type: "button", onclick }, text);
