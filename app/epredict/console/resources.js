// What datasets, predictors and sessions share: an address, a title, a heading and deletion.

import { calls } from "./api/calls.js";
import { send } from "./api/client.js";
import { go } from "./router.js";
import { actionForm } from "./ui/action-form.js";
import { openDialog } from "./ui/dialog.js";
import { el } from "./ui/dom.js";
import { capitalised } from "./ui/format.js";
import { heading } from "./ui/page.js";

export const shortId = ({ id }) => id.slice(-6);

const KINDS = {
  datasets: {
    title: (dataset) => dataset.name ?? `Dataset ${shortId(dataset)}`,
    loss: "Its file is deleted too. Predictors already fitted on it keep working.",
  },
  predictors: {
    title: (predictor) => predictor.name ?? `Predictor ${shortId(predictor)}`,
    loss: "Any fit in progress stops, and programs that call this predictor will fail.",
  },
  sessions: {
    title: (session) => session.name ?? `Session ${shortId(session)}`,
    loss: "All its steps and labels are deleted too.",
  },
};

export const titleOf = (kind, item) => KINDS[kind].title(item);

export const hrefOf = (kind, id, tab) => ["#", kind, id, tab].filter(Boolean).join("/");

export const linkTo = (kind, item) => el("a", { href: hrefOf(kind, item.id) }, titleOf(kind, item));

export function resourceHeading(kind, item, about, action) {
  return heading({
    above: [el("a", { href: hrefOf(kind) }, capitalised(kind)), " / ", el("code", item.id)],
    title: titleOf(kind, item),
    about,
    actions: [action, deleteButton(kind, item, () => go(hrefOf(kind)))],
  });
}

export function deleteButton(kind, item, afterwards) {
  const onclick = async () => {
    if (await confirmDeletion(kind, item)) afterwards();
  };
  const name = `Delete ${titleOf(kind, item)}`;
  return el("button.quiet", { type: "button", "aria-label": name, onclick }, "Delete");
}

function confirmDeletion(kind, item) {
  const call = () => calls.remove(kind, item.id);
  return openDialog(`Delete ${titleOf(kind, item)}?`, (close, cancelButton) =>
    actionForm({
      fields: el("p", `${KINDS[kind].loss} This cannot be undone.`),
      before: cancelButton,
      submit: "Delete",
      tone: "danger",
      call,
      run: () => send(call()).then(() => close(true)),
    }),
  );
}
