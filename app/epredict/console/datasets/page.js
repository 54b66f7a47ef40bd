// One dataset: how it was read, and the form that fits a predictor on it.

import { calls } from "../api/calls.js";
import { send } from "../api/client.js";
import { fitView } from "../fit/form.js";
import { hrefOf, resourceHeading } from "../resources.js";
import { counted } from "../ui/format.js";
import { tabs } from "../ui/page.js";
import { readingView } from "./reading.js";

export async function datasetPage({ id, tab, like, signal }) {
  const dataset = await send(calls.read("datasets", id));
  const size = `${counted(dataset.row_count, "row")}, ${counted(dataset.columns.length, "column")}`;
  const views = [
    ["How it was read", hrefOf("datasets", id)],
    ["Fit a predictor", hrefOf("datasets", id, "fit")],
  ];
  return [
    resourceHeading("datasets", dataset, size),
    tabs(views, hrefOf("datasets", id, tab)),
    await (tab === "fit" ? fitView : readingView)(dataset, { like, signal }),
  ];
}
