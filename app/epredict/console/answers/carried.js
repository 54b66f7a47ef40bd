// The columns of a dataset that are shown beside its results, to tell the rows apart.

import { hasColumns } from "../rows/dataset-picker.js";

const MOST_SHOWN = 3;

export function carriedColumns(dataset, { entity_column: person, label_column: label }) {
  if (!dataset) return [];
  const naming = ({ name, left_out: leftOut }) =>
    name !== label && (name === person || leftOut === "id" || leftOut === "text");
  const names = dataset.columns.filter(naming).map(({ name }) => name);
  return [...names.slice(0, MOST_SHOWN), ...(hasColumns(dataset, [label]) ? [label] : [])];
}

/** As columns of a results table. */
export function carriedCells(names, { label_column: label }) {
  return names.map((name) => ({
    title: name === label ? "True label" : name,
    key: ({ ids }) => ids[name],
    isSearched: true,
  }));
}
