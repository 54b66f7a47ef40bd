// The form that fits a predictor: a few plain questions, each with a guess filled in.

import { calls } from "../api/calls.js";
import { send } from "../api/client.js";
import { loadEncoders, loadLearners } from "../predictors/learners.js";
import { nameField } from "../predictors/name-field.js";
import { sendFit } from "../predictors/name-in-use.js";
import { hrefOf } from "../resources.js";
import { go } from "../router.js";
import { actionForm } from "../ui/action-form.js";
import { checklist } from "../ui/checklist.js";
import { el } from "../ui/dom.js";
import { keepDraft } from "../ui/drafts.js";
import { field, select } from "../ui/fields.js";
import { percent } from "../ui/format.js";
import { card, disclosure } from "../ui/page.js";
import { draftName, earlierSettings, unaskedSettings } from "./earlier-settings.js";
import { groupFields } from "./group-fields.js";
import { labelFields } from "./label-fields.js";
import { learnerFields } from "./learner-fields.js";
import { ownModelFields } from "./own-model-fields.js";
import { rowFields } from "./row-fields.js";
import { shareFields } from "./share-fields.js";

export const USUAL_HOLDOUT = 0.2;
const HOLDOUTS = [0, 0.1, 0.2, 0.3];
const holdoutOption = (share) => [share, share ? percent(share) : "None: no report"];
const FEATURES = {
  legend: "Columns to learn from",
  hint:
    "Will each be known when you need the answer? Untick any that is filled in only afterwards: " +
    "it would flatter the test, and fail in use.",
};
const ROWS_FOR_SUGGESTIONS = 50;

/** `like` is the id of a predictor whose settings the form starts from. */
export async function fitView(dataset, { like }) {
  const { columns } = dataset;
  const [hints, learners, earlier, firstRows] = await Promise.all([
    send(calls.hints(dataset.id)),
    loadLearners(),
    earlierSettings(dataset, like),
    send(calls.rows(dataset.id, 0, ROWS_FOR_SUGGESTIONS)),
  ]);
  const [label, rows] = [labelFields(columns, earlier), rowFields(dataset, hints, earlier)];
  const learner = learnerFields(dataset, hints, learners, await loadEncoders(), earlier);
  const [groups, features] = [groupFields(columns, earlier), checklist(FEATURES)];
  const seen = firstRows.rows.map((row) => row[label.values().label_column] ?? "");
  const someLabels = [...new Set(seen.map(String))].filter(Boolean);
  const ownModel = ownModelFields(columns, earlier, someLabels);
  const [shares, unasked] = [shareFields(earlier, someLabels), unaskedSettings(earlier)];
  const heldOut = earlier.holdout_fraction ?? USUAL_HOLDOUT;
  const holdout = select([...new Set([...HOLDOUTS, heldOut])].map(holdoutOption), heldOut);
  const name = nameField(earlier.name);

  /** Later questions depend on the answers to earlier ones. */
  function follow() {
    const { label_column: answer, task } = label.values();
    const person = columns.find((column) => column.name === rows.values().entity_column);
    learner.follow(task, (person?.distinct ?? dataset.row_count) * (1 - holdout.value));
    groups.follow(label.values());
    name.suggest(dataset.name ?? "", answer);
    const others = columns.filter((column) => column.name !== answer && column !== person);
    const traits = learners.get(learner.values().learner);
    const prose = traits.reads_text ? hints.text_columns : [];
    const usable = others.filter((column) => !column.left_out || prose.includes(column.name));
    features.offer(namesOf(others), namesOf(usable));
    features.node.hidden = traits.reads_outputs;
    ownModel.follow(label.values(), traits.reads_outputs);
    shares.follow(label.values());
  }

  const call = () =>
    calls.fit({
      dataset_id: dataset.id,
      name: name.value(),
      ...unasked.values(),
      ...label.values(),
      ...rows.values(),
      ...learner.values(),
      ...groups.values(),
      ...ownModel.values(),
      ...shares.values(),
      // Always sent, so that the columns that are ticked are the columns that are used.
      ...(!features.node.hidden && { features: features.chosen() }),
      holdout_fraction: Number(holdout.value),
    });

  async function run() {
    await name.ready();
    if (call().json.features?.length === 0) throw new Error("Tick a column to learn from.");
    const predictor = await sendFit(call());
    if (predictor) go(hrefOf("predictors", predictor.id));
  }

  /** What is only a guess is left out, so that it goes on following the other answers. */
  function keep() {
    const typed = { name: name.typed(), folds: learner.typedFolds() };
    keepDraft(draftName(dataset, like), { ...call().json, ...typed });
  }

  // Drawing a checklist again would take the focus from the box that was just ticked.
  const onchange = ({ target }) => {
    if (target.matches("select, [type=radio]")) follow();
    keep();
  };
  const groupsFold = disclosure("Keep the promise within groups", groups.node);
  groupsFold.open = earlier.group_by?.length > 0 || earlier.groups?.length > 0;
  const holdoutField = field("Rows to hold out", holdout, "Kept out of the fit, to test it on.");
  const fields = el(
    "div.sections",
    { onchange },
    label.node,
    rows.node,
    learner.node,
    ownModel.node,
    features.node,
    name.node,
    unasked.node,
    groupsFold,
    shares.node,
    disclosure("More settings", el("div.fields.wide", holdoutField, learner.moreFields)),
  );
  follow();
  if (earlier.features) features.choose(earlier.features);
  const about = "Each answer below is a guess. Check it against what you know of the data.";
  return el(
    "div.narrow",
    card("What should it predict?", about, actionForm({ fields, submit: "Fit", call, run })),
  );
}

const namesOf = (columns) => columns.map(({ name }) => name);
