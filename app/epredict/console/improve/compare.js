// Two predictors side by side, on rows that neither has seen.

import { calls } from "../api/calls.js";
import { send } from "../api/client.js";
import { usualRule } from "../predictors/rules.js";
import { shortId } from "../resources.js";
import { testRows } from "../rows/test-rows.js";
import { actionForm } from "../ui/action-form.js";
import { openDialog } from "../ui/dialog.js";
import { el, fill } from "../ui/dom.js";
import { button } from "../ui/fields.js";
import { counted, decimal, quantity, share } from "../ui/format.js";
import { loading, problemNotice } from "../ui/notices.js";
import { numberColumn, table } from "../ui/table.js";
import { warningNotices } from "../ui/warnings.js";

/** @import { Predictor, Schemas, Session } from "../api/types.js" */
/** @typedef {Schemas["Difference"] & {title: string, format: (value: any) => string}} Figure */

/** @type {[name: string, title: string, format: Figure["format"]][]} */
const FIGURES = [
  ["accepted", "Settled alone", share],
  ["wrong", "Wrong, of those", share],
  ["accuracy", "Accuracy", share],
  ["mean_absolute_error", "Mean error", quantity],
  ["mean_set_size", "Labels per set", decimal],
  ["mean_width", "Mean width", quantity],
  ["coverage", "Held the truth", share],
];
const HEADLINES = {
  better: "The candidate did better",
  worse: "The candidate did worse",
  cannot_tell: "These rows cannot tell them apart",
};

/**
 * @param {Predictor} candidate
 * @param {Predictor} other
 * @param {Session | null} session
 */
export function openComparison(candidate, other, session) {
  const body = el("div.stack", loading());
  /** @type {(close: () => void) => HTMLElement} */
  const content = (close) => el("div.stack", body, el("div.buttons", button("Close", close)));
  openDialog(`Compare ${shortId(candidate)} with ${shortId(other)}`, content, { wide: true });
  comparisonForm(candidate, other, session)
    .catch(problemNotice)
    .then((form) => fill(body, form));
}

/**
 * @param {Predictor} candidate
 * @param {Predictor} other
 * @param {Session | null} session
 */
async function comparisonForm(candidate, other, session) {
  const rows = await testRows(candidate);
  // Only a session takes these two.
  const policy = session?.policy && {
    ...session.policy,
    audit_rate: undefined,
    probation: undefined,
  };
  const rule = usualRule(candidate) === usualRule(other) ? usualRule(other) : undefined;
  const call = () =>
    calls.compare(candidate.id, { other: other.id, ...rows.body(), set_rule: rule, policy });

  async function run() {
    await rows.ready();
    const sent = call();
    const reply = await send(sent);
    // Other rows may have been chosen meanwhile.
    return JSON.stringify(sent) === JSON.stringify(call()) && comparison(reply, candidate, other);
  }

  const judged = policy ? "what each settles under the session's policy" : "their answers";
  const fields = [el("p", `They are judged by ${judged}.`), rows.node];
  return actionForm({ fields, before: null, submit: "Compare", call, run, clearsOnChange: true });
}

/**
 * @param {Schemas["Compared"]} reply
 * @param {Predictor} candidate
 * @param {Predictor} other
 */
function comparison(
  { verdict, detail, differences, row_count: rowCount, warnings },
  candidate,
  other,
) {
  const rows = FIGURES.filter(([name]) => name in differences).map(([name, title, format]) => ({
    ...differences[name],
    title,
    format,
  }));
  /** @type {(title: string, cell: (one: Figure) => unknown) => object} */
  const figure = numberColumn;
  const columns = [
    { title: "Figure", cell: (/** @type {Figure} */ one) => one.title },
    figure(`Candidate, ${shortId(candidate)}`, (one) => one.format(one.candidate)),
    figure(`In use, ${shortId(other)}`, (one) => one.format(one.other)),
    figure("Difference, 95% range", ({ low, high, format }) =>
      low === null ? "–" : `${format(low)} to ${format(high)}`,
    ),
  ];
  return [
    el("h3", HEADLINES[verdict]),
    el("p", detail),
    // A plain headline would not say which of the two a warning is about.
    warningNotices(warnings.map(({ detail }) => ({ detail }))),
    el("div.parts", table({ caption: "Comparison", columns, rows })),
    el("p.hint", `This is about these ${counted(rowCount, "row")}, and promises nothing.`),
  ];
}
