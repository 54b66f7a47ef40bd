// The dataset that this tab has just uploaded, which a corrected reading may replace.

import { calls } from "../api/calls.js";
import { send } from "../api/client.js";
import { hrefOf } from "../resources.js";
import { draft, keepDraft } from "../ui/drafts.js";

/** @import { Dataset, Schemas } from "../api/types.js" */

const FRESH = "fresh dataset";

/** @param {Dataset} dataset */
export const markAsFresh = ({ id }) => keepDraft(FRESH, id);

// On any other page the reader may put it to use, as a session's rows for one.
addEventListener("hashchange", () => {
  if (!location.hash.startsWith(hrefOf("datasets", draft(FRESH)))) keepDraft(FRESH, null);
});

/**
 * Another tab or a program may have fitted on it meanwhile.
 * @param {Dataset} dataset
 */
export async function isReplaceable({ id, created_at: uploaded }) {
  if (draft(FRESH) !== id) return false;
  /** @type {Schemas["PredictorPage"]} */
  const { items, total } = await send(calls.list("predictors"));
  const hasEveryLater = items.length === total || items.some((one) => one.created_at < uploaded);
  return hasEveryLater && !items.some((one) => one.dataset_id === id);
}
