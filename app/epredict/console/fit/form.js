// The form that fits a predictor: a few plain questions, each with a guess filled in.

import { calls } from "../api/calls.js";
import { send } from "../api/client.js";
import { loadLearners } from "../predictors/learners.js";
import { nameField } from "../predictors/name-field.js";
import { hrefOf } from "../resources.js";
import { go } from "../router.js";
import { actionForm } from "../ui/action-form.js";
import { checklist } from "../ui/checklist.js";
import { el } from "../ui/dom.js";
import { field, select } from "../ui/fields.js";
import { percent } from "../ui/format.js";
import { card, disclosure } from "../ui/page.js";
import { groupFields } from "./group-fields.js";
import { labelFields } from "./label-fields.js";
import { learnerFields } from "./learner-fields.js";
import { rowFields } from "./row-fields.js";

export const USUAL_HOLDOUT = 0.2;
const HOLDOUTS = [0, 0.1, 0.2, 0.3].map((share) => [
  share,
  share ? percent(share) : "None: no report",
]);

export async function fitView(dataset) {
  const { columns } = dataset;
  const [hints, learners] = await Promise.all([send(calls.hints(dataset.id)), loadLearners()]);
  const [label, rows] = [labelFields(columns), rowFields(dataset, hints)];
  const [learner, groups] = [learnerFields(dataset, hints, learners), groupFields(columns)];
  const features = checklist({ legend: "Features", hint: "The columns to learn from." });
  const [holdout, name] = [select(HOLDOUTS, USUAL_HOLDOUT), nameField()];

  /** Later questions depend on the answers to earlier ones. */
  function follow() {
    const { label_column: answer, task } = label.values();
    const person = columns.find((column) => column.name === rows.values().entity_column);
    learner.follow(task, (person?.distinct ?? dataset.row_count) * (1 - holdout.value));
    groups.follow(label.values());
    name.suggest(dataset.name ?? "", answer);
    const others = columns.filter((column) => column.name !== answer && column !== person);
    const prose = learners.get(learner.values().learner).reads_text ? hints.text_columns : [];
    const usable = others.filter((column) => !column.left_out || prose.includes(column.name));
    features.offer(namesOf(others), namesOf(usable));
  }

  const call = () =>
    calls.fit({
      dataset_id: dataset.id,
      name: name.value(),
      ...label.values(),
      ...rows.values(),
      ...learner.values(),
      ...groups.values(),
      ...(!features.isAsSuggested() && { features: features.chosen() }),
      holdout_fraction: Number(holdout.value),
    });

  async function run() {
    await name.ready();
    go(hrefOf("predictors", (await send(call())).id));
  }

  // Drawing a checklist again would take the focus from the box that was just ticked.
  const onchange = ({ target }) => target.matches("select, [type=radio]") && follow();
  const holdoutField = field("Rows to hold out", holdout, "Kept out of the fit, to test it on.");
  const fields = el(
    "div.sections",
    { onchange },
    label.node,
    rows.node,
    learner.node,
    name.node,
    disclosure("Keep the promise within groups", groups.node),
    disclosure(
      "More settings",
      el("div.fields.wide", holdoutField, learner.moreFields),
      features.node,
    ),
  );
  follow();
  const about = "Each answer below is a guess. Check it against what you know of the data.";
  return el(
    "div.narrow",
    card("What should it predict?", about, actionForm({ fields, submit: "Fit", call, run })),
  );
}

const namesOf = (columns) => columns.map(({ name }) => name);
