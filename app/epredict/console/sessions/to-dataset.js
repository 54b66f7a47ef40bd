// Turning a session's labelled rows into a dataset, to fit a fresh predictor on.

import { calls } from "../api/calls.js";
import { send } from "../api/client.js";
import { hrefOf } from "../resources.js";
import { go } from "../router.js";
import { actionForm } from "../ui/action-form.js";
import { field, numberInput } from "../ui/fields.js";
import { card } from "../ui/page.js";

export function toDatasetCard({ id, predictor_id: predictorId }) {
  const after = numberInput(0, { min: 0 });
  const call = () => calls.sessionDataset(id, after.valueAsNumber);
  return card(
    "Fit again on these rows",
    "To choose the settings yourself. It takes only the labelled rows that are a fair sample.",
    actionForm({
      fields: field(
        "Labels to skip",
        after,
        "Leave out the earliest, such as those before a drift.",
      ),
      submit: "Make a dataset",
      tone: "secondary",
      call,
      run: async () => go(hrefOf("datasets", (await send(call())).id, `fit/${predictorId}`)),
    }),
  );
}
