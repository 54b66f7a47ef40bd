// What to predict: a column, and whether it holds a category or a number.

import { field, question, select } from "../ui/fields.js";
import { counted } from "../ui/format.js";

const LABEL_NAME = /^(label|target|class|outcome|diagnosis|y)$/i;
// More values than a rating or a code usually has.
const MOST_NUMBERED_CATEGORIES = 20;
const TASKS = [
  ["classification", "A category", "Such as a diagnosis, or yes and no."],
  ["regression", "A number", "Such as a price. You get a range."],
];

export function labelFields(columns, earlier) {
  const option = ({ name, distinct }) => [name, `${name} (${counted(distinct, "value")})`];
  const label = select(columns.map(option), earlier.label_column ?? likelyLabel(columns).name);
  const likelyTask = () => taskOf(columns.find(({ name }) => name === label.value));
  const task = question("Is the answer a category or a number?", TASKS, earlier.task ?? likelyTask());
  label.addEventListener("change", () => task.pick(likelyTask()));
  return {
    node: [field("Which column holds the answer?", label), task.node],
    values: () => ({ label_column: label.value, task: task.value() }),
  };
}

/** Tables tend to end with their label. */
function likelyLabel(columns) {
  const usable = columns.filter(({ left_out: leftOut, type }) => !leftOut && type !== "date");
  return usable.findLast(({ name }) => LABEL_NAME.test(name)) ?? usable.at(-1) ?? columns.at(-1);
}

const taskOf = ({ type, distinct }) =>
  type === "number" && distinct > MOST_NUMBERED_CATEGORIES ? "regression" : "classification";
