// The form that fits a predictor.

import { calls } from "../api/calls.js";
import { send } from "../api/client.js";
import { hrefOf } from "../resources.js";
import { go } from "../router.js";
import { actionForm } from "../ui/action-form.js";
import { el } from "../ui/dom.js";
import { field, select } from "../ui/fields.js";
import { percent } from "../ui/format.js";
import { card, disclosure } from "../ui/page.js";
import { columnFields } from "./column-fields.js";
import { methodFields } from "./method-fields.js";

const HOLDOUTS = [0, 0.1, 0.2, 0.3].map((share) => [
  share,
  share ? percent(share) : "None: no report",
]);

const NAME_PATTERN = "[A-Za-z0-9][\\w.\\-]*";
const NAME_RULE = "Letters, digits, dots, dashes and underscores.";

export function fitView(dataset) {
  const columns = columnFields(dataset.columns);
  const method = methodFields();
  const holdout = select(HOLDOUTS, 0.2);
  const name = el("input", {
    type: "text",
    autocomplete: "off",
    maxlength: 100,
    pattern: NAME_PATTERN,
    title: NAME_RULE,
  });
  const call = () =>
    calls.fit({
      dataset_id: dataset.id,
      ...(name.value.trim() && { name: name.value.trim() }),
      ...columns.values(),
      holdout_fraction: Number(holdout.value),
      ...method.values(),
    });
  const fields = [
    columns.labelField,
    columns.groupsField,
    el(
      "div.fields.wide",
      field("Rows to hold out", holdout, "Kept out of the fit, to test it on."),
      field("Name (optional)", name, `Usable in place of the id. ${NAME_RULE}`),
    ),
    disclosure("Learner, method and features", method.node, columns.featuresField),
  ];
  const run = async () => go(hrefOf("predictors", (await send(call())).id));
  return el(
    "div.narrow",
    card("What should it predict?", null, actionForm({ fields, submit: "Fit", call, run })),
  );
}
