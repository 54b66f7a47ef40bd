// The held-out report, and a test on rows of the reader's choosing.

import { calls } from "../api/calls.js";
import { send } from "../api/client.js";
import { hrefOf } from "../resources.js";
import { datasetPicker } from "../rows/dataset-picker.js";
import { actionForm } from "../ui/action-form.js";
import { el, fill } from "../ui/dom.js";
import { field, probabilityInput } from "../ui/fields.js";
import { counted } from "../ui/format.js";
import { emptyState, warningNotices } from "../ui/notices.js";
import { card, linkButton } from "../ui/page.js";
import { report } from "./report.js";
import { settingsFacts } from "./settings.js";

export async function reportView(predictor) {
  const [title, body] = [el("h2", { tabindex: -1 }), el("div.sections")];
  const next = linkButton("Predict new rows", hrefOf("predictors", predictor.id, "predict"));

  async function show(evaluation, kind) {
    const isNew = ({ detail }) => !predictor.warnings.some((warning) => warning.detail === detail);
    title.textContent = `Tested on ${counted(evaluation.row_count, kind)}`;
    fill(
      body,
      el("div.aside", title, next),
      warningNotices(evaluation.warnings.filter(isNew)),
      await report(evaluation),
    );
  }

  if (predictor.evaluation) await show(predictor.evaluation, "held-out row");
  else
    fill(
      body,
      emptyState("No rows were held out, so there is no report. Test it on labelled rows below."),
    );
  const form = await testForm(predictor, (evaluation) =>
    show(evaluation, "other row").then(() => title.focus()),
  );
  return [
    warningNotices(predictor.warnings),
    body,
    el(
      "div.columns",
      card(
        "Test it on other rows",
        "They need true labels, and must be new to the predictor.",
        form,
      ),
      card("Settings", null, settingsFacts(predictor)),
    ),
  ];
}

async function testForm(predictor, onReport) {
  const picker = await datasetPicker(predictor);
  const epsilon = probabilityInput(0.05);
  const call = () =>
    calls.evaluate(predictor.id, { ...picker.body(), epsilon: epsilon.valueAsNumber });
  return actionForm({
    fields: [picker.node, field("Error level ε", epsilon)],
    submit: "Test",
    tone: "secondary",
    call,
    run: async () => {
      await picker.ready();
      await onReport(await send(call()));
    },
  });
}
