// The rows that were settled, and those that go to review.

import { carriedCells, carriedColumns } from "../answers/carried.js";
import { downloadForm } from "../answers/download.js";
import { placeColumn, resultsTable, withPlaces } from "../answers/results-table.js";
import { assumption, exactPromise, NOTHING_SETTLED, PEOPLE_EQUALLY } from "../predictors/promise.js";
import { titleOf } from "../resources.js";
import { trueLabels } from "../rows/true-labels.js";
import { el } from "../ui/dom.js";
import { count, counted, percent, roughShare, share } from "../ui/format.js";
import { badge } from "../ui/notices.js";
import { card, tiles } from "../ui/page.js";
import { warningNotices, withDoubts } from "../ui/warnings.js";

const isSettled = ({ accepted }) => accepted;
const needsReview = ({ accepted }) => !accepted;
const decisionOf = (result) => (isSettled(result) ? "Automatic" : "Review");

export async function decisions(predictor, dataset) {
  const carried = carriedColumns(dataset, predictor);
  const truths = await trueLabels(dataset, predictor);
  const truthOf = ({ place }) => truths[place];
  // With no label in common, the file spells them another way, and nothing can be checked.
  const hasTruth = truths?.some((label) => predictor.labels.includes(label));
  const isChecked = (result) => hasTruth && isSettled(result) && truthOf(result) !== null;
  const isWrong = (result) => isChecked(result) && truthOf(result) !== result.label;
  const table = await resultsTable({
    columns: [
      placeColumn(({ place }) => count(place + 1)),
      {
        title: "Decision",
        key: decisionOf,
        cell: (result) => badge(isSettled(result) ? "good" : "plain", decisionOf(result)),
      },
      { title: "Likeliest label", key: ({ label }) => label, isSearched: true },
      ...carriedCells(carried, truths),
      hasTruth && {
        title: "Mistake",
        key: (result) => Number(isWrong(result)),
        cell: (result) => (isWrong(result) ? badge("bad", "Wrong") : ""),
      },
    ].filter(Boolean),
    filters: [
      ["Automatic", isSettled],
      ["For review", needsReview],
    ],
  });

  return async (reply, call) => {
    const results = withPlaces(reply.predictions);
    const part = (tone, text, fileName, test) => ({
      button: el(`button.${tone}`, text),
      fileName,
      rows: () => results.filter(test).map(({ place }) => place),
    });
    await table.show(results);
    return card(
      `Decisions for ${titleOf("datasets", dataset)}`,
      null,
      warningNotices(withDoubts(predictor, reply)),
      figures(reply, results.filter(isChecked).length, results.filter(isWrong).length),
      el("p.hint", conditions(predictor, reply)),
      downloadForm(dataset, () => call, [
        part("primary", "Download the automatic rows", "automatic.csv", isSettled),
        part("secondary", "Download the rows for review", "review.csv", needsReview),
      ]),
      exactPromise(reply.guarantee),
      table.node,
    );
  };
}

function conditions(predictor, { delta: isStanding, false_discovery_rate: rate }) {
  const hasGroups = predictor.group_by.length + predictor.groups.length > 0;
  const sentences = [
    `The ${percent(rate)} holds if ${assumption(predictor)}.`,
    isStanding
      ? predictor.entity_column && PEOPLE_EQUALLY
      : `${NOTHING_SETTLED} So one batch can do worse, and so can many batches pooled.`,
    hasGroups && "It holds overall, and not within each group.",
  ];
  return sentences.filter(Boolean).join(" ");
}

function figures(reply, checked, wrong) {
  const { accepted_count: settled, false_discovery_rate: rate, delta } = reply;
  const rows = reply.predictions.length;
  const promise = delta
    ? `Among the automatic rows in the long run, with ${percent(1 - delta)} confidence`
    : "Among the automatic rows of one batch, on average";
  return tiles([
    ["Automatic", count(settled), `${roughShare(settled / rows)} of the rows.`],
    ["For review", count(rows - settled), `${roughShare(1 - settled / rows)} of the rows.`],
    ["Wrong at most", percent(rate), `${promise}, on the terms below.`],
    ...(checked
      ? [
          [
            "Really wrong",
            count(wrong),
            `${share(wrong / checked)} of ${counted(checked, "automatic row")} with a known label.`,
          ],
        ]
      : []),
  ]);
}
