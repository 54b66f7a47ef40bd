// A reply from the predictor, kept in step with the slider.

import { calls } from "../api/calls.js";
import { announceChange } from "../ui/action-form.js";
import { el } from "../ui/dom.js";
import { count } from "../ui/format.js";
import { warningNotices } from "../ui/notices.js";
import { card } from "../ui/page.js";
import { Batch } from "./batch.js";
import { downloadForm } from "./download.js";
import { epsilonSlider } from "./epsilon-slider.js";
import { isAboutLevel, promisePanel } from "./promise.js";
import { resultsTable } from "./results-table.js";
import { rowEvidence } from "./row-evidence.js";

const ABOUT =
  "An e-value is the evidence against a label. From 1/ε upwards, it rules the label out. " +
  "The bands are Jeffreys's grades of evidence.";

/** `body` is the request that got the reply. */
export async function results(predictor, body, reply) {
  const batch = new Batch(predictor.labels, reply.predictions);
  const slider = epsilonSlider(reply.epsilon);
  const [evidence, promise, title] = [
    rowEvidence(batch),
    promisePanel(predictor, body, reply),
    el("span"),
  ];
  const download = downloadForm(() =>
    calls.predictCsv(predictor.id, { ...body, epsilon: slider.value() }),
  );
  let shownRow = 0;

  function showRow(row) {
    shownRow = row;
    title.textContent = body.rows ? "Evidence for your row" : `Evidence for row ${count(row + 1)}`;
    evidence.show(row, slider.value());
  }

  function pick(row) {
    showRow(row);
    title.scrollIntoView({ block: "nearest" });
  }

  const table = body.rows
    ? null
    : await resultsTable({
        batch,
        idColumns: body.id_columns ?? [],
        epsilon: slider.value,
        onPick: pick,
      });
  slider.on("input", () => {
    showRow(shownRow);
    table?.refresh();
    promise.markStale();
    announceChange(download);
  });
  slider.on("change", () => promise.follow(slider.value()));
  showRow(0);

  const warnings = warningNotices(reply.warnings.filter((warning) => !isAboutLevel(warning)));
  // The slider comes first, so that a growing set cannot move it from under the pointer.
  const top = el("div.evidence-top", slider.node, evidence.verdict);
  return {
    evidenceCard: card(
      title,
      ABOUT,
      warnings,
      top,
      evidence.bars,
      promise.node,
      !table && download,
    ),
    tableCard: table && card("Results", "Pick a row to see its evidence.", table.node, download),
    epsilon: slider.value,
  };
}
