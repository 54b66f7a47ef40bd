// The groups within which the promise must hold too: whole columns, or the reader's own.

import { announceChange } from "../ui/action-form.js";
import { checklist } from "../ui/checklist.js";
import { el } from "../ui/dom.js";
import { button, field, select, textInput } from "../ui/fields.js";

// The most groups that a predictor takes.
const MOST_GROUPS = 128;
const MOST_NUMBERED_GROUPS = 10;

export function groupFields(columns, earlier) {
  const whole = checklist({
    legend: "Groups by column",
    hint:
      "The promise holds on average over all rows. Tick a column to make it hold for each of its " +
      "values too, such as each region or each label. Small groups give weaker evidence. The " +
      "promise of Decide stays overall.",
  });
  const [groups, list] = [new Set(), el("div.stack")];
  const addButton = button("Add a group of your own", () =>
    addGroup().querySelector("input").focus(),
  );

  function addGroup(given) {
    const group = ownGroup(columns, given, () => {
      groups.delete(group);
      group.node.remove();
      addButton.focus();
      announceChange(list);
    });
    groups.add(group);
    list.append(group.node);
    return group.node;
  }

  function follow({ label_column: label, task }) {
    const others = groupable(columns.filter(({ name }) => name !== label));
    const offered = task === "regression" ? others : [label, ...others];
    const before = columns.map(({ name }) => name).filter((name) => earlier.group_by?.includes(name));
    whole.offer([...new Set([...offered, ...before])], before);
  }

  earlier.groups?.forEach((given) => addGroup(given));

  return {
    node: [whole.node, list, el("div.buttons", addButton)],
    follow,
    values: () => ({
      ...(whole.chosen().length && { group_by: whole.chosen() }),
      ...(groups.size && { groups: [...groups].map((group) => group.value()) }),
    }),
  };
}

function groupable(columns) {
  const most = (type) => (type === "category" ? MOST_GROUPS : MOST_NUMBERED_GROUPS);
  return columns
    .filter(({ distinct, type }) => distinct > 1 && distinct <= most(type))
    .toSorted((a, b) => (b.type === "category") - (a.type === "category"))
    .map(({ name }) => name);
}

function ownGroup(columns, given, onRemove) {
  const name = textInput({ required: true, maxlength: 200, placeholder: "Such as: over 65" });
  name.value = given?.name ?? "";
  const [conditions, list] = [[], el("div.stack")];

  function addCondition(entry) {
    conditions.push(condition(columns, conditions, entry));
    list.append(conditions.at(-1).node);
  }

  const entries = Object.entries(given?.where ?? {});
  for (const entry of entries.length ? entries : [undefined]) addCondition(entry);
  const filled = () => conditions.map((one) => one.entry()).filter(Boolean);
  return {
    node: el(
      "div.stack.inset",
      { role: "group", "aria-label": "A group of your own" },
      field("Group name", name),
      list,
      el(
        "div.buttons",
        button("Add a condition", () => addCondition()),
        button("Remove the group", onRemove, "quiet"),
      ),
    ),
    value: () => ({
      name: name.value,
      where: Object.fromEntries(filled()),
      weight_column: given?.weight_column ?? undefined,
    }),
  };
}

/** A range for numbers and dates, and a list for the rest. One left blank holds for every row. */
function condition(columns, siblings, given) {
  const taken = (name) =>
    siblings.some((other) => other.column !== column && other.column.value === name);
  const column = select(columns.map(({ name }) => [name, name]));
  column.value = columns.find(({ name, left_out: leftOut }) => !leftOut && !taken(name))?.name;
  const [from, to, listed] = [el("input"), el("input"), el("textarea", { rows: 2 })];
  const rangeFields = [field("From", from), field("To, included", to)];
  const listField = field("Is one of (one on each line)", listed);
  const typeNow = () => columns.find(({ name }) => name === column.value)?.type;
  const isGivenAsList = () => column.value === given?.[0] && given[1]?.constructor !== Object;
  const isRange = () => (typeNow() === "number" || typeNow() === "date") && !isGivenAsList();

  function followColumn() {
    for (const input of [from, to])
      Object.assign(input, { type: isRange() ? typeNow() : "text", step: "any", value: "" });
    for (const node of rangeFields) node.hidden = !isRange();
    listField.hidden = isRange();
    // A second condition on a column would replace the first.
    column.setCustomValidity(taken(column.value) ? "This group uses that column already." : "");
  }

  function entry() {
    if (isRange()) {
      const end = ({ value, type }) =>
        value === "" ? undefined : type === "number" ? Number(value) : value;
      return (from.value || to.value) && [column.value, { min: end(from), max: end(to) }];
    }
    const values = listed.value
      .split("\n")
      .map((line) => line.trim())
      .filter(Boolean);
    return values.length > 0 && [column.value, values];
  }

  column.addEventListener("change", followColumn);
  if (given) column.value = given[0];
  followColumn();
  if (given && isGivenAsList()) listed.value = [given[1]].flat().join("\n");
  else if (given) [from.value, to.value] = [given[1].min ?? "", given[1].max ?? ""];
  return {
    node: el("div.fields.condition", field("Column", column), rangeFields, listField),
    column,
    entry,
  };
}
