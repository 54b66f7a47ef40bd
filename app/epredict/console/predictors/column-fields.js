// The choice of label, groups and features among a dataset's columns.

import { checklist } from "../ui/checklist.js";
import { field, select } from "../ui/fields.js";
import { counted } from "../ui/format.js";

// The most groups that a predictor takes.
const MOST_GROUPS = 128;

export function columnFields(columns) {
  const usable = columns.filter((column) => !column.left_out).map(({ name }) => name);
  const option = ({ name, distinct }) => [name, `${name} (${counted(distinct, "value")})`];
  const label = select(columns.map(option), likelyLabel(columns).name);
  const groups = checklist({
    legend: "Groups (optional)",
    hint:
      "The error promise holds on average over all rows. Tick a column to make it hold for each " +
      "of its values too, such as each region or each label. Small groups give weaker evidence.",
  });
  const features = checklist({
    legend: "Features",
    hint: "The columns to learn from.",
    initial: usable,
  });

  function followLabel() {
    const others = columns.filter(({ name }) => name !== label.value);
    groups.offer([label.value, ...groupable(others)]);
    features.offer(others.map(({ name }) => name));
  }

  function values() {
    const [chosen, usual] = [features.chosen(), usable.filter((name) => name !== label.value)];
    const isUsual =
      chosen.length === usual.length && chosen.every((name, at) => name === usual[at]);
    return {
      label_column: label.value,
      group_by: groups.chosen(),
      ...(!isUsual && { features: chosen }),
    };
  }

  label.addEventListener("change", followLabel);
  followLabel();
  const labelField = field(
    "Label column",
    label,
    "The answer to predict. Each of its values is a label.",
  );
  return { labelField, groupsField: groups.node, featuresField: features.node, values };
}

/** Tables tend to end with their label, and a label has few values. */
function likelyLabel(columns) {
  const hasFewValues = ({ distinct, left_out: leftOut }) => !leftOut && distinct <= 50;
  return columns.findLast(hasFewValues) ?? columns.at(-1);
}

function groupable(columns) {
  return columns
    .filter(
      ({ distinct, type }) => distinct > 1 && distinct <= (type === "category" ? MOST_GROUPS : 10),
    )
    .toSorted((a, b) => (b.type === "category") - (a.type === "category"))
    .map(({ name }) => name);
}
