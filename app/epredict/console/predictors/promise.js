// The service's own statement of a guarantee, with the terms that it uses explained.

import { explanation } from "../ui/page.js";

const TERMS = [
  [
    /exchangeable/i,
    "Exchangeable means that no order of the rows is likelier than another, as when all are drawn at random from one source.",
  ],
  [/entit/, "An entity is the person, customer or document that several rows share."],
  [/epsilon/, "Epsilon is the error level."],
  [
    /error_bound/,
    "The API gives error_bound with the session. It is worked out from how far the bar has moved.",
  ],
  [/delta/, "Delta is the chance that unlucky training data breaks the promise."],
];

export function exactPromise(guarantee, ...more) {
  const terms = TERMS.filter(([pattern]) => pattern.test(guarantee)).map(([, text]) => text);
  return explanation("What exactly is promised", guarantee, ...more, terms.join(" "));
}
