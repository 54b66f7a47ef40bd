// The columns of a dataset that are shown beside its results, to tell the rows apart.

const MOST_SHOWN = 3;

export function carriedColumns(dataset, { entity_column: person, label_column: label, features }) {
  if (!dataset) return [];
  const used = new Set([label, ...features].map((name) => name.toLowerCase()));
  // A number may be an id too, whether or not the predictor took it for a feature.
  const isUniqueNumber = ({ name, type, distinct }) =>
    type === "number" &&
    distinct === dataset.row_count &&
    (!used.has(name.toLowerCase()) || /(^|[^a-z])(id|no|number)$/i.test(name));
  const kinds = [
    ({ name, left_out: leftOut }) => name === person || leftOut === "id",
    isUniqueNumber,
    ({ left_out: leftOut }) => leftOut === "text",
  ];
  const others = dataset.columns.filter(({ name }) => name.toLowerCase() !== label.toLowerCase());
  const names = kinds.flatMap((kind) => others.filter(kind)).map(({ name }) => name);
  return [...new Set(names)].slice(0, MOST_SHOWN);
}

/** As columns of a results table. `truths` are the file's labels, if it has any. */
export function carriedCells(names, truths) {
  const cells = names.map((name) => ({ title: name, key: ({ ids }) => ids[name] }));
  if (truths) cells.push({ title: "True label", key: ({ place }) => truths[place] });
  return cells.map((cell) => ({ ...cell, isSearched: true }));
}
