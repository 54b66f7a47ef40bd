// What a promise assumes, in plain words; and the service's own statement, with its terms explained.

import { explanation } from "../ui/page.js";
import { isOfClasses } from "./settings.js";

export const NOTHING_SETTLED = "A batch in which nothing is settled counts as none wrong.";
export const PEOPLE_EQUALLY =
  "The rate counts people, not rows: if a few people send many hard rows, a far larger share of the " +
  "automatic rows can be wrong.";

const TERMS = [
  [
    /exchangeable/i,
    "Exchangeable means that no order of the rows is likelier than another, as when all are drawn at random from one source.",
  ],
  [/entit/, "An entity is the person, customer or document that several rows share."],
  [/epsilon/, "Epsilon is the error level."],
  [
    /error_bound/,
    "The limit under “Answers that missed” is error_bound. It is worked out from how far the bar has moved.",
  ],
  [/delta/, "Delta is the chance that unlucky training data breaks the promise."],
];

/** A clause to follow "if". */
export function assumption(predictor) {
  if (predictor.learner === "gaussian")
    return "the label is linear in the features, with independent Gaussian noise of one variance";
  const copies = predictor.duplicates_as_one ? " before any were copied" : "";
  const drawn = predictor.entity_column
    ? "rows come from new people, drawn as the old ones were, each counting equally"
    : `new rows are drawn as the old ones were${copies}`;
  return isOfClasses(predictor) ? `${drawn}, and bring no new label` : drawn;
}

/** Picking out the rows with the boldest answers picks out a larger share of the misses. */
export const noPromiseOfItsOwn = (predictor) =>
  `${isOfClasses(predictor) ? "A set with one label" : "A narrow range"} carries no promise of its own.`;

export function exactPromise(guarantee, ...more) {
  const terms = TERMS.filter(([pattern]) => pattern.test(guarantee)).map(([, text]) => text);
  return explanation("What exactly is promised", guarantee, ...more, terms.join(" "));
}

/** The true labels that the adaptive rule's limit leaves out. */
export const outsideAdaptive = (predictor) =>
  isOfClasses(predictor) ? "labels that the predictor lacks" : "cases answered “none of these”";
