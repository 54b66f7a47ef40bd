// The columns that did most for the model's answer.

import { el, svg } from "../ui/dom.js";

/** @import { Schemas } from "../api/types.js" */

const MOST_SHOWN = 5;

/**
 * The bars are relative to the strongest, so they do not show how sure the model is.
 * @param {Schemas["Reason"][]} reasons The strongest first.
 * @param {string | null} label What they speak for or against. Null for a number.
 */
export function reasonsList(reasons, label) {
  const shown = reasons.filter(({ effect }) => effect !== 0).slice(0, MOST_SHOWN);
  const [up, down] = label === null ? ["raises it", "lowers it"] : ["for", "against"];
  const items = shown.map(({ column, value, effect, words }) => {
    const width = `${(100 * Math.abs(effect)) / Math.abs(shown[0].effect)}%`;
    const telling = words?.length ? words.map(({ word }) => `“${word}”`).join(", ") : value;
    return el(
      effect > 0 ? "li.main" : "li.bound",
      el("span", el("strong", column), " ", String(telling ?? "missing")),
      svg("svg", { "aria-hidden": "true" }, svg("rect", { width, height: "100%", rx: 3 })),
      el("span.hint", effect > 0 ? up : down),
    );
  });
  return [
    el(
      "header",
      el("h2", label === null ? "Reasons for the model's number" : `Reasons for “${label}”`),
      el("p.hint", "They are about the model, not the world, and promise nothing."),
    ),
    items.length ? el("ul.reasons", items) : el("p.hint", "No column moved this answer."),
  ];
}
