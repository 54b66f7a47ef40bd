// What a table of results shows when the answer is a category.

import { carriedCells, carriedColumns } from "../answers/carried.js";
import { isOfClasses } from "../predictors/settings.js";
import { trueLabels } from "../rows/true-labels.js";
import { magnitude, share } from "../ui/format.js";
import { labelSet } from "../ui/label-set.js";

const ROOM_FOR_SET = 40;

export const hasProbabilities = (predictor) =>
  isOfClasses(predictor) && predictor.method !== "full";

/** From the least evidence against to the most. */
export function ranked(labels, { e_values: eValues, label: best }) {
  return labels.toSorted((a, b) => eValues[a] - eValues[b] || (b === best) - (a === best));
}

export async function setColumns(predictor, dataset) {
  const size = (result) => result.prediction_set.length;
  const probability = (result) => result.probabilities[result.label];
  const columns = [
    { title: "Best label", key: ({ label }) => label, isSearched: true },
    hasProbabilities(predictor) && {
      title: "Model's probability",
      key: probability,
      cell: (result) => share(probability(result)),
      numeric: true,
    },
    {
      title: "Evidence against the rest",
      key: (result) => result.e_confidence,
      cell: (result) => magnitude(result.e_confidence),
      numeric: true,
    },
    {
      title: "Labels left",
      key: size,
      cell: (result) => labelSet(ranked(result.prediction_set, result), ROOM_FOR_SET),
    },
    ...carriedCells(carriedColumns(dataset, predictor), await trueLabels(dataset, predictor)),
  ];
  return {
    columns: columns.filter(Boolean),
    filters: [
      ["One label left", (result) => size(result) === 1],
      ["Several labels left", (result) => size(result) > 1],
      ["No label left", (result) => size(result) === 0],
    ],
    complete: (results) => results,
  };
}
