// Reading a dataset's file again, with corrections.

import { calls } from "../api/calls.js";
import { send } from "../api/client.js";
import { hrefOf } from "../resources.js";
import { go } from "../router.js";
import { actionForm } from "../ui/action-form.js";
import { el } from "../ui/dom.js";
import { checkbox } from "../ui/fields.js";
import { isReplaceable, markAsFresh } from "./fresh.js";

/** @import { Dataset, Problem, Schemas } from "../api/types.js" */
/** @typedef {{type: string[], sheet?: string}} Corrections */

/**
 * @param {Dataset} dataset
 * @param {HTMLElement} optionFields
 * @param {() => Corrections} corrections
 */
export async function rereadForm(dataset, optionFields, corrections) {
  const ownName = dataset.name ?? dataset.id;
  const [secondName, mayReplace] = await Promise.all([freeName(ownName), isReplaceable(dataset)]);
  const keeping = `this one is kept, and the new one is named “${secondName}”.`;
  const replacing = checkbox("Replace this dataset", mayReplace, `Otherwise ${keeping}`);
  // Someone else may have chosen the name, so it must not decide where curl writes.
  const download = calls.original(dataset.id, dataset.id);
  const removal = calls.remove("datasets", dataset.id);
  const options = (/** @type {boolean} */ replaces) => ({
    ...corrections(),
    name: replaces ? ownName : secondName,
  });
  /** @type {string | null} */
  let nextTab = null;

  async function run() {
    const tab = nextTab;
    nextTab = null;
    const replaces = replacing.isTicked() && (await isReplaceable(dataset));
    const reading = await upload(await send(download), options(replaces));
    const href = hrefOf("datasets", reading.id, tab);
    // If this fails, both are kept, and that must not read as a failure to read the file.
    const isGone = replaces && (await send(removal).catch(() => false)) === null;
    markAsFresh(reading);
    // Back must not lead to a dataset that is gone.
    if (isGone) location.replace(href);
    else go(href);
  }

  // Another sheet is another table, and the reader may want both.
  const { sheet } = corrections();
  optionFields.addEventListener("input", () => {
    if (corrections().sheet !== sheet) replacing.node.control.checked = false;
  });
  const node = actionForm({
    fields: [
      optionFields,
      mayReplace ? replacing.node : el("p.hint", `The dataset may be in use, so ${keeping}`),
    ],
    before: null,
    submit: "Read again",
    tone: "secondary",
    call: () => [
      download,
      calls.upload({ name: download.saveAs }, options(replacing.isTicked())),
      ...(replacing.isTicked() ? [removal] : []),
    ],
    run,
  });
  return {
    node,
    /** @param {string} tab Of the new dataset's page. */
    submitThen(tab) {
      nextTab = node.checkValidity() ? tab : null;
      node.requestSubmit();
    },
  };
}

/**
 * @param {File} file
 * @param {Corrections} options
 * @returns {Promise<Dataset>}
 */
function upload(file, options) {
  return send(calls.upload(file, options)).catch((/** @type {Problem} */ problem) => {
    // Another sheet or header may not have the columns whose types were chosen.
    if (problem.code !== "unknown_column" || !options.type.length) throw problem;
    return send(calls.upload(file, { ...options, type: [] }));
  });
}

/**
 * From sales.csv to sales (reading 2).csv, or on past those among the newest datasets.
 * @param {string} name
 */
async function freeName(name) {
  /** @type {Schemas["DatasetPage"]} */
  const { items } = await send(calls.list("datasets"));
  const [, stem = "", reading = 1, ending = ""] =
    name.match(/^(.*?)(?: \(reading (\d{1,6})\))?((?:\.[a-z]\w{1,7}){1,2})?$/is) ?? [];
  for (let number = Number(reading) + 1; ; number++) {
    const next = `${stem.slice(0, 160)} (reading ${number})${ending}`;
    if (!items.some((one) => one.name === next)) return next;
  }
}
