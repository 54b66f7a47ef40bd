// The report on held-out rows, and a test on rows of the reader's choosing.

import { calls } from "../api/calls.js";
import { send } from "../api/client.js";
import { exactPromise } from "../predictors/promise.js";
import { ruleField, ruleTitle } from "../predictors/rules.js";
import { isOfClasses, settingsFacts } from "../predictors/settings.js";
import { hrefOf } from "../resources.js";
import { datasetPicker } from "../rows/dataset-picker.js";
import { actionForm } from "../ui/action-form.js";
import { el, fill } from "../ui/dom.js";
import { counted } from "../ui/format.js";
import { levelSlider } from "../ui/level-slider.js";
import { emptyState } from "../ui/notices.js";
import { card, linkButton } from "../ui/page.js";
import { allWarnings, undermines, warningNotices } from "../ui/warnings.js";
import { intervalDetails } from "./intervals.js";
import { remedyFor } from "./remedies.js";
import { setDetails } from "./sets.js";
import { rulesCard, settledChart, widthChart } from "./trade-offs.js";
import { verdictOnClasses, verdictOnNumbers } from "./verdict.js";

const NO_REPORT = "No rows were held out, so there is no report. Test it on labelled rows below.";
const NO_VERDICT =
  "An earlier version made this report. For a verdict, test it on labelled rows below.";
const IN_DOUBT = "Do not rely on these figures until the warning above is dealt with.";

export async function reportView(predictor) {
  const body = el("div.sections", { tabindex: -1 });
  const show = async (evaluation, kind) => fill(body, await report(predictor, evaluation, kind));
  await show(predictor.evaluation, "held-out row");
  const form = await testForm(predictor, async (evaluation) => {
    await show(evaluation, "other row");
    body.focus({ preventScroll: true });
    scrollTo(0, 0);
  });
  const about = "They need true labels, and must be new to the predictor.";
  return [
    body,
    el(
      "div.columns",
      card("Test it on other rows", about, form),
      card("Settings", null, await settingsFacts(predictor)),
    ),
  ];
}

async function report(predictor, evaluation, kind) {
  const warnings = allWarnings(predictor, evaluation);
  const notices = (some) => warningNotices(some, (warning) => remedyFor(predictor, warning));
  const [grave, mild] = [warnings.filter(undermines), warnings.filter((one) => !undermines(one))];
  if (!evaluation) return [notices(grave), emptyState(NO_REPORT), notices(mild)];
  const rule = ruleTitle(evaluation.set_rule).toLowerCase();
  return [
    notices(grave),
    evaluation.trade_offs
      ? [
          verdictCard(predictor, evaluation, grave.length > 0),
          rulesCard(evaluation, predictor),
        ]
      : emptyState(NO_VERDICT),
    notices(mild),
    el("h2.part", `The ${rule} rule in detail, on ${counted(evaluation.row_count, kind)}`),
    exactPromise(evaluation.guarantee),
    await (isOfClasses(predictor) ? setDetails : intervalDetails)(evaluation),
  ];
}

function verdictCard(predictor, evaluation, isInDoubt) {
  const ofClasses = isOfClasses(predictor);
  const { headline, text } = (ofClasses ? verdictOnClasses : verdictOnNumbers)(evaluation);
  const next = (title, tab, tone) =>
    linkButton(title, hrefOf("predictors", predictor.id, tab), tone);
  return el(
    "section.card.verdict",
    el(
      "div.columns",
      el(
        "div.stack",
        el("h2", headline),
        isInDoubt && el("p.doubt", IN_DOUBT),
        el("p", text.filter(Boolean).join(" ")),
        el(
          "div.buttons",
          ofClasses && next("Decide on new rows", "decide"),
          next("Predict new rows", "predict", ofClasses ? "secondary" : "primary"),
        ),
      ),
      (ofClasses ? settledChart : widthChart)(evaluation.trade_offs, evaluation.epsilon),
    ),
  );
}

async function testForm(predictor, onReport) {
  const [picker, rule] = [
    await datasetPicker(predictor, [predictor.label_column]),
    ruleField(predictor),
  ];
  const level = levelSlider("Error level", ["Safer", "Bolder"]);
  const call = () =>
    calls.evaluate(predictor.id, {
      ...picker.body(),
      epsilon: level.value(),
      set_rule: rule.value(),
      trade_offs: true,
    });
  return actionForm({
    fields: [picker.node, level.node, rule.node],
    submit: "Test",
    tone: "secondary",
    call,
    run: async () => {
      await picker.ready();
      await onReport(await send(call()));
    },
  });
}
