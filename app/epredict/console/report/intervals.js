// An evaluation of intervals in detail.

import { decimal, percent, quantity, share } from "../ui/format.js";
import { tiles } from "../ui/page.js";
import { numberColumn } from "../ui/table.js";
import { errorCurveCard } from "./error-curve.js";
import { partsCard } from "./parts.js";

const PART_COLUMNS = [
  numberColumn("Typical width", (part) => quantity(part.median_width)),
  numberColumn("With no limit", (part) => share(part.unbounded_share)),
  numberColumn("Mean error", (part) => quantity(part.mean_absolute_error)),
];

export async function intervalDetails(evaluation) {
  const { coverage, epsilon, median_width: width, unbounded_share: unbounded } = evaluation;
  return [
    tiles([
      [
        "Coverage",
        share(coverage),
        `Ranges that held the true value. The aim is ${percent(1 - epsilon)} or more.`,
      ],
      ["Typical width", quantity(width), "Half of the ranges that have limits are narrower."],
      unbounded > 0 && ["With no limit", share(unbounded), "Ranges that are open at an end."],
      ["Mean error", quantity(evaluation.mean_absolute_error), "From the prediction to the truth."],
      [
        "Mean e-value",
        decimal(evaluation.mean_e_value),
        "Of the true value. Expect 1 or less, but it is noisy.",
      ],
    ]),
    await partsCard("Group", evaluation.groups, PART_COLUMNS),
    errorCurveCard(evaluation),
  ];
}
