// How the rows are related: by a shared person, or by time. Either can break the promise.

import { el } from "../ui/dom.js";
import { field, select } from "../ui/fields.js";

// A column's option has a prefix, so that no column's name can be taken for these.
const [NO, FILE_ORDER] = ["no", "file"];
const byColumn = (name) => `column:${name}`;
const columnOf = ({ value }) => value.match(/^column:(.*)/s)?.[1];

export function rowFields({ columns, row_count: rowCount }, hints, earlier) {
  const repeats = ({ distinct, missing }) => distinct > 1 && distinct < rowCount - missing;
  const canOrder = ({ name, type }) =>
    type === "date" || type === "number" || hints.time_columns.includes(name);
  const choice = (fixed, offered, words, [guess]) =>
    select(
      [...fixed, ...offered.map(({ name }) => [byColumn(name), `${words} ${name}`])],
      guess === undefined ? NO : byColumn(guess),
    );
  const person = choice(
    [[NO, "No, each row is someone else"]],
    columns.filter((column) => repeats(column) || column.name === earlier.entity_column),
    "Yes, named by",
    hints.entity_columns,
  );
  const time = choice(
    [
      [NO, "No, the order means nothing"],
      [FILE_ORDER, "Yes, the file runs from first to last"],
    ],
    columns.filter(canOrder),
    "Yes, by",
    hints.time_columns,
  );
  if (earlier.label_column) {
    const unordered = earlier.in_time_order ? FILE_ORDER : NO;
    person.value = earlier.entity_column ? byColumn(earlier.entity_column) : NO;
    time.value = earlier.time_column ? byColumn(earlier.time_column) : unordered;
    // The earlier column may not be on offer here.
    person.value ||= NO;
    time.value ||= unordered;
  }
  return {
    node: el(
      "div.fields.wide",
      field(
        "Do several rows share a person?",
        person,
        "Or a customer, a document, a machine. Then it is tested on people that it has not met.",
      ),
      field("Are the rows in time order?", time, "Then it is tested on the latest rows."),
    ),
    values: () => ({
      entity_column: columnOf(person),
      time_column: columnOf(time),
      in_time_order: time.value === FILE_ORDER || undefined,
    }),
  };
}
