// The report on held-out rows, and a test on rows of the reader's choosing.

import { calls } from "../api/calls.js";
import { send } from "../api/client.js";
import { trueLabelTable } from "../policy/outcome.js";
import { ruleField, usualRule } from "../predictors/rules.js";
import { isOfClasses, settingsFacts } from "../predictors/settings.js";
import { hrefOf } from "../resources.js";
import { datasetPicker } from "../rows/dataset-picker.js";
import { actionForm } from "../ui/action-form.js";
import { el, fill } from "../ui/dom.js";
import { levelSlider } from "../ui/level-slider.js";
import { emptyState } from "../ui/notices.js";
import { card, leadCard, linkButton } from "../ui/page.js";
import { allWarnings, undermines, warningNotices } from "../ui/warnings.js";
import { detailsBy } from "./details.js";
import { importanceCard } from "./importance.js";
import { remediesOf } from "./remedies.js";
import { chartNumbers, rulesCard, settledChart, widthChart } from "./trade-offs.js";
import { verdictOnClasses, verdictOnNumbers } from "./verdict.js";

const NO_REPORT = "No rows were held out, so there is no report. Test it on labelled rows below.";
const NO_VERDICT =
  "An earlier version made this report. For a verdict, test it on labelled rows below.";
const IN_DOUBT = "Do not rely on these figures until the warning above is dealt with.";

export async function reportView(predictor, { signal }) {
  const body = el("div.sections", { tabindex: -1 });
  const show = async (evaluation, rule, kind) =>
    fill(body, await report(predictor, evaluation, { rule, kind, signal }));
  await show(predictor.evaluation, usualRule(predictor), "held-out row");
  const form = await testForm(predictor, async (evaluation) => {
    await show(evaluation, evaluation.set_rule, "other row");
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

async function report(predictor, evaluation, wanted) {
  const [warnings, remedies] = [allWarnings(predictor, evaluation), await remediesOf(predictor)];
  const notices = (some) => warningNotices(some, remedies);
  const [grave, mild] = [warnings.filter(undermines), warnings.filter((one) => !undermines(one))];
  if (!evaluation) return [notices(grave), emptyState(NO_REPORT), notices(mild)];
  // A predictor from an earlier version may lack the tighter rules.
  const hasRule = evaluation.trade_offs?.rules.some((one) => one.set_rule === wanted.rule);
  const rule = hasRule ? wanted.rule : evaluation.set_rule;
  return [
    notices(grave),
    evaluation.trade_offs
      ? [
          await verdictCard(predictor, evaluation, rule, grave.length > 0),
          rulesCard(evaluation, predictor),
        ]
      : emptyState(NO_VERDICT),
    notices(mild),
    await importanceCard(predictor),
    await detailsBy(predictor, evaluation, { ...wanted, rule }),
  ];
}

async function verdictCard(predictor, evaluation, rule, isInDoubt) {
  const ofClasses = isOfClasses(predictor);
  const { headline, text } = (ofClasses ? verdictOnClasses : verdictOnNumbers)(evaluation, rule);
  const next = (title, tab, tone) =>
    linkButton(title, hrefOf("predictors", predictor.id, tab), tone);
  return leadCard(
    [
      el("h2", headline),
      isInDoubt && el("p.doubt", IN_DOUBT),
      el("p", text.filter(Boolean).join(" ")),
      el(
        "div.buttons",
        predictor.method !== "full" && next("Set the policy", "policy"),
        ofClasses && next("Decide on new rows", "decide", "secondary"),
        next("Predict new rows", "predict", "secondary"),
      ),
    ],
    [
      (ofClasses ? settledChart : widthChart)(evaluation.trade_offs, evaluation.epsilon),
      chartNumbers(evaluation.trade_offs),
    ],
    evaluation.decisions && (await trueLabelTable(evaluation.decisions)),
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
      ...(isOfClasses(predictor) && { policy: { false_discovery_rate: level.value() } }),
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
