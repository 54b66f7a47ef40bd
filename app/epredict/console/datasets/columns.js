// A dataset's columns, each with a type that the reader may change.

import { el } from "../ui/dom.js";
import { select } from "../ui/fields.js";
import { capitalised, count } from "../ui/format.js";
import { badge } from "../ui/notices.js";
import { pagedTable, pagesOf } from "../ui/paged-table.js";
import { numberColumn } from "../ui/table.js";

const TYPES = ["number", "category", "date", "text"].map((type) => [type, capitalised(type)]);
const LEFT_OUT = { id: "id", text: "free text", constant: "constant" };

/** `earlier` and the result's `types()` are lists of COLUMN:KIND, as the API takes them. */
export async function columnsTable(dataset, earlier = [], onChange) {
  const entry = (name, type) => `${name}:${type}`;
  const kept = dataset.columns.filter(({ name, type }) => earlier.includes(entry(name, type)));
  const chosen = new Map(kept.map(({ name, type }) => [name, type]));

  function typeSelect({ name, type }) {
    const control = select(TYPES, chosen.get(name) ?? type);
    control.ariaLabel = `Type of ${name}`;
    control.addEventListener("change", () => {
      chosen.set(name, control.value);
      onChange();
    });
    return control;
  }

  const { node } = await pagedTable({
    caption: "Columns",
    columns: [
      { title: "Name", cell: nameCell },
      { title: "Type", cell: typeSelect },
      numberColumn("Distinct", (column) => count(column.distinct)),
      numberColumn("Missing", (column) => count(column.missing)),
    ],
    load: pagesOf(dataset.columns),
    pageSize: 10,
  });
  return { node, types: () => [...chosen].map(([name, type]) => entry(name, type)) };
}

function nameCell({ name, left_out: reason, distinct, missing }) {
  if (!reason) return name;
  // The service says "constant" of a column that is blank, or nearly so, too.
  const gaps = reason === "constant" && missing > 0 && (distinct ? "nearly blank" : "blank");
  return [name, el("br"), badge("plain", `left out: ${gaps || LEFT_OUT[reason]}`)];
}
