// The lists of datasets, predictors and sessions.

import { calls } from "./api/calls.js";
import { send } from "./api/client.js";
import { find } from "./api/find.js";
import { poll } from "./api/poll.js";
import { deleteButton, linkTo } from "./resources.js";
import { importButton } from "./predictors/files.js";
import { describeFit, loadLearners } from "./predictors/learners.js";
import { isOfClasses, liveBadge, statusBadge } from "./predictors/settings.js";
import { alarmBadge } from "./sessions/figures.js";
import { curlBox } from "./ui/curl-box.js";
import { el } from "./ui/dom.js";
import { count, moment } from "./ui/format.js";
import { badge, emptyState } from "./ui/notices.js";
import { heading, linkButton } from "./ui/page.js";
import { pagedTable } from "./ui/paged-table.js";
import { numberColumn } from "./ui/table.js";
import { runningState } from "./watch/glance.js";

const LISTS = {
  datasets: {
    title: "Datasets",
    about: "The tables that you have uploaded.",
    add: ["Add a dataset", "#/"],
    columns: () => [
      numberColumn("Rows", (dataset) => count(dataset.row_count)),
      numberColumn("Columns", (dataset) => count(dataset.columns.length)),
    ],
  },
  predictors: {
    title: "Predictors",
    about: "Each is fitted on one dataset, and never changes once ready.",
    add: ["Choose a dataset to fit", "#/datasets"],
    otherAction: importButton,
    columns: predictorColumns,
  },
  sessions: {
    title: "Sessions",
    about: "Each follows one predictor as true labels arrive.",
    add: ["Choose a predictor to watch", "#/predictors"],
    complete: withPredictors,
    columns: () => [
      {
        title: "Decisions",
        cell: ({ automation }) => (automation ? badge(...runningState(automation)) : "None"),
      },
      { title: "Drift", cell: alarmBadge },
      {
        title: "Predictor",
        sameUnder: "predictor_id",
        cell: ({ predictor }) => [linkTo("predictors", predictor), " ", liveBadge(predictor)],
      },
      numberColumn("Labels", (session) => count(session.count)),
      numberColumn("Waiting", (session) => count(session.pending)),
    ],
  },
};

async function predictorColumns() {
  const learners = await loadLearners();
  return [
    { title: "Status", cell: (one) => [statusBadge(one), " ", liveBadge(one)] },
    { title: "Predicts", cell: (predictor) => predictor.label_column },
    { title: "Learner and method", cell: (predictor) => describeFit(learners, predictor) },
    numberColumn("Labels", (predictor) =>
      isOfClasses(predictor) ? count(predictor.labels.length) : "A number",
    ),
  ];
}

async function withPredictors(sessions) {
  const ids = [...new Set(sessions.map((session) => session.predictor_id))];
  const found = await Promise.all(ids.map(async (id) => (await find("predictors", id)) ?? { id }));
  return sessions.map((one) => ({ ...one, predictor: found[ids.indexOf(one.predictor_id)] }));
}

export const datasetList = ({ signal }) => listPage("datasets", signal);
export const predictorList = ({ signal }) => listPage("predictors", signal);
export const sessionList = ({ signal }) => listPage("sessions", signal);

async function listPage(kind, signal) {
  const { title, about, add, otherAction } = LISTS[kind];
  return [
    heading({ title, about, actions: [otherAction?.(), linkButton(...add)] }),
    el("section.card", await resourceTable(kind, signal)),
  ];
}

/** A column's `sameUnder` names the filter under which it would only repeat itself. */
export async function resourceTable(kind, signal, filter = {}) {
  const { complete = (items) => items } = LISTS[kind];
  const [columns, trouble] = [await LISTS[kind].columns(), el("div")];
  const table = await pagedTable({
    caption: LISTS[kind].title,
    columns: [
      {
        title: "Name",
        cell: (item) => linkTo(kind, item),
      },
      ...columns.filter(({ sameUnder }) => !filter[sameUnder]),
      { title: "Created", cell: (item) => moment(item.created_at) },
      { title: "Delete", unseen: true, cell: (item) => deleteButton(kind, item, afterDelete) },
    ],
    load: async (offset, limit) => {
      const { items, total } = await send(calls.list(kind, { ...filter, offset, limit }));
      return { items: await complete(items), total };
    },
    empty: emptyState(`No ${kind} yet.`),
  });

  async function afterDelete() {
    await table.refresh();
    // The button that had the focus is gone.
    document.querySelector("h1").focus();
  }

  poll({ signal, milliseconds: 3000, trouble }, table.refreshIfChanged);
  return [trouble, table.node, curlBox(() => calls.list(kind, filter)).node];
}
