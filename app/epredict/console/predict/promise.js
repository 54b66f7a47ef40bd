// What the service promises at the slider's level, and its warnings about that level.

import { calls } from "../api/calls.js";
import { send } from "../api/client.js";
import { el, fill } from "../ui/dom.js";
import { problemNotice, warningNotices } from "../ui/notices.js";

const LEVEL_WARNINGS = ["too_few_calibration_rows", "e_values_too_small", "small_group"];
const AFTER_LOOKING =
  "That is for an ε chosen before looking. For one chosen afterwards the promise is weaker: " +
  "if each miss costs 1/ε, a row's expected cost is at most 1.";

export const isAboutLevel = ({ code }) => LEVEL_WARNINGS.includes(code);

export function promisePanel(predictor, body, firstReply) {
  const node = el("div.stack");
  let wanted = null;

  function show({ guarantee, warnings }) {
    fill(
      node,
      warningNotices(warnings.filter(isAboutLevel)),
      el("p.hint", `${guarantee} ${AFTER_LOOKING}`),
    );
    node.classList.remove("stale");
  }

  /** The wording is the service's own, so it is asked again, about one row only. */
  async function follow(epsilon) {
    wanted = epsilon;
    try {
      const rows = body.rows ?? (await send(calls.rows(body.dataset_id, 0, 1))).rows;
      const reply = await send(calls.predict(predictor.id, { rows, epsilon }));
      if (epsilon === wanted) show(reply);
    } catch (problem) {
      if (epsilon === wanted) fill(node, problemNotice(problem)).classList.remove("stale");
    }
  }

  show(firstReply);
  return { node, follow, markStale: () => node.classList.add("stale") };
}
