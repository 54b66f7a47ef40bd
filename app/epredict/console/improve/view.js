// From a session's reviews to a better predictor: refit, compare, promote, and go back.

import { calls } from "../api/calls.js";
import { sendOnce } from "../api/once.js";
import { NAME_LIMITS } from "../predictors/name-field.js";
import { toDatasetCard } from "../sessions/to-dataset.js";
import { actionForm } from "../ui/action-form.js";
import { el } from "../ui/dom.js";
import { field, textInput } from "../ui/fields.js";
import { count, counted } from "../ui/format.js";
import { notice } from "../ui/notices.js";
import { card } from "../ui/page.js";
import { warningNotices } from "../ui/warnings.js";
import { versionsCard } from "./versions.js";

/** @import { Predictor, Session } from "../api/types.js" */

const ABOUT =
  "A new predictor learns from the old training rows and from this session's labels, with the " +
  "same settings. Nothing changes for callers until you promote it.";

/**
 * @param {Session} session
 * @param {Predictor} predictor
 * @param {AbortSignal} signal
 */
export async function improveView(session, predictor, signal) {
  const versions = await versionsCard(predictor, session, signal);
  return [
    el(
      "div.columns",
      card("Learn from the labels", ABOUT, refitForm(session, predictor, versions.refresh)),
      toDatasetCard(session),
    ),
    versions.node,
  ];
}

/**
 * @param {Session} session
 * @param {Predictor} predictor
 * @param {() => Promise<unknown>} afterwards
 */
function refitForm(session, predictor, afterwards) {
  const name = textInput({ ...NAME_LIMITS, required: true, value: session.name });
  const call = () => calls.refit(session.id, predictor.name ? undefined : name.value);

  async function run() {
    /** @type {Predictor} */
    const { origin, warnings } = await sendOnce(call());
    // The list says so itself if it cannot be read.
    await afterwards().catch(() => null);
    const rows =
      origin &&
      `It has ${counted(origin.training_rows, "old row")}, ${count(origin.review_rows)} reviewed ` +
        `cases to learn from, and a fair sample of ${count(origin.test_rows)} to check itself on.`;
    const ofRefit = warnings.filter(({ code }) =>
      /^(labels_waiting|training_rows_gone)$/.test(code),
    );
    return [notice("done", "The fit has begun. ", rows), warningNotices(ofRefit)];
  }

  const hint = "This session's predictor has none, and only one with a name can be promoted.";
  const fields = !predictor.name && field("Name", name, hint);
  return actionForm({ fields, before: null, submit: "Refit", call, run });
}
