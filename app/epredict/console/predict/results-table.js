// The results for many rows: a summary, and a table from which to pick one.

import { el, fill } from "../ui/dom.js";
import { field, select } from "../ui/fields.js";
import { count } from "../ui/format.js";
import { labelSet } from "../ui/label-set.js";
import { emptyState } from "../ui/notices.js";
import { pagedTable, pagesOf } from "../ui/paged-table.js";

const ROOM_FOR_SET = 22;
const FILTERS = [
  ["All rows", () => true],
  ["One label left", (size) => size === 1],
  ["Several labels left", (size) => size > 1],
  ["No label left", (size) => size === 0],
];

export async function resultsTable({ batch, idColumns, epsilon, onPick }) {
  const filter = select(FILTERS.map(([name], at) => [at, name]));
  let [rows, picked] = [[], 0];

  function applyLevel() {
    const sizes = batch.setSizes(epsilon());
    const matching = FILTERS.map(([, matches]) => rowsWhere(sizes, matches));
    FILTERS.forEach(([name], at) =>
      fill(filter.options[at], `${name} (${count(matching[at].length)})`),
    );
    rows = matching[filter.value];
  }

  function pickButton(row) {
    const onclick = ({ currentTarget }) => {
      picked = row;
      for (const button of table.node.querySelectorAll(".pick"))
        button.ariaPressed = button === currentTarget;
      onPick(row);
    };
    return el(
      "button.pick",
      { type: "button", "aria-pressed": String(row === picked), onclick },
      `Row ${count(row + 1)}`,
    );
  }

  applyLevel();
  const table = await pagedTable({
    caption: "Results",
    columns: [
      { title: "Row", cell: pickButton },
      ...idColumns.map((name) => ({ title: name, cell: (row) => batch.ids[row][name] })),
      {
        title: "Set, best first",
        cell: (row) => labelSet(batch.set(row, epsilon()), ROOM_FOR_SET),
      },
    ],
    load: (offset, limit) => pagesOf(rows)(offset, limit),
    empty: emptyState("No such rows at this error level."),
    pageSize: 8,
  });

  filter.addEventListener("change", () => {
    applyLevel();
    table.show(1);
  });
  function refresh() {
    applyLevel();
    table.refresh();
  }
  return { node: [field("Show", filter), table.node], refresh };
}

function rowsWhere(sizes, matches) {
  const rows = [];
  for (let row = 0; row < sizes.length; row++) if (matches(sizes[row])) rows.push(row);
  return rows;
}
