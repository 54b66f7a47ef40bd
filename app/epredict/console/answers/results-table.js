// The results for many rows, to filter, search and sort.

import { el, fill } from "../ui/dom.js";
import { field, select } from "../ui/fields.js";
import { count } from "../ui/format.js";
import { emptyState } from "../ui/notices.js";
import { pagedTable } from "../ui/paged-table.js";

const PAGE_SIZE = 25;
const byText = new Intl.Collator("en", { numeric: true }).compare;

/**
 * A result has its `place` in the file. `filters` are [name, test] pairs. A column has a title and
 * a `key(result)` to sort by, which is also what it shows unless it has a `cell(result)`.
 */
export async function resultsTable({ columns, filters, onChange = () => {} }) {
  const filter = select([["All rows"], ...filters].map(([name], at) => [at, name]));
  const search = el("input", { type: "search" });
  const searched = columns.filter((column) => column.isSearched);
  let [results, shown, order] = [[], [], { column: columns[0], direction: 1 }];

  function arrange() {
    const wanted = search.value.trim().toLowerCase();
    const holds = (result) =>
      searched.some(({ key }) =>
        String(key(result) ?? "")
          .toLowerCase()
          .includes(wanted),
      );
    const found = wanted ? results.filter(holds) : results;
    const parts = [
      ["All rows", found],
      ...filters.map(([name, test]) => [name, found.filter(test)]),
    ];
    parts.forEach(([name, part], at) =>
      fill(filter.options[at], `${name} (${count(part.length)})`),
    );
    shown = sorted(parts[filter.value][1], order);
    onChange(shown);
  }

  async function startOver() {
    arrange();
    await table.show(1);
  }

  async function sortBy(column, at) {
    order = { column, direction: order.column === column ? -order.direction : 1 };
    await startOver();
    // The button that had the focus was drawn anew.
    table.node.querySelectorAll("th")[at].querySelector("button").focus();
  }

  const table = await pagedTable({
    caption: "Results",
    columns: columns.map((column, at) => ({
      cell: column.key,
      ...column,
      sort: column.key && {
        apply: () => sortBy(column, at),
        direction: () => (order.column === column ? order.direction : 0),
      },
    })),
    load: (offset, limit) => ({ items: shown.slice(offset, offset + limit), total: shown.length }),
    empty: emptyState("No row matches."),
    pageSize: PAGE_SIZE,
  });
  filter.addEventListener("change", startOver);
  search.addEventListener("input", startOver);
  return {
    node: [el("div.fields.wide", field("Show", filter), field("Search", search)), table.node],
    places: () => shown.map(({ place }) => place),
    show(latest) {
      results = latest;
      arrange();
      return table.refresh();
    },
  };
}

/** Rows with no value come last in either direction. */
function sorted(results, { column, direction }) {
  const compare = (a, b) => (typeof a === "number" ? Math.sign(a - b) || 0 : byText(a, b));
  return results
    .map((result) => [column.key(result) ?? null, result])
    .sort(([a], [b]) =>
      a === null || b === null ? (a === null) - (b === null) : direction * compare(a, b),
    )
    .map(([, result]) => result);
}

export const withPlaces = (predictions) => predictions.map((one, place) => ({ ...one, place }));

export const placeColumn = (cell) => ({
  title: "Row",
  key: ({ place }) => place + 1,
  cell,
  isSearched: true,
});
