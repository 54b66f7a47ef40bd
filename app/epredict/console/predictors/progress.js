// A predictor that is still fitting, or whose fit failed.

import { calls } from "../api/calls.js";
import { send } from "../api/client.js";
import { find } from "../api/find.js";
import { poll } from "../api/poll.js";
import { hrefOf } from "../resources.js";
import { withControlNames } from "../ui/control-names.js";
import { curlBox } from "../ui/curl-box.js";
import { el } from "../ui/dom.js";
import { notice } from "../ui/notices.js";
import { card, linkButton } from "../ui/page.js";
import { warningNotices } from "../ui/warnings.js";

const isUnderWay = ({ status }) => status === "queued" || status === "fitting";

export async function unreadyView(predictor, signal, reload) {
  const view = isUnderWay(predictor)
    ? progressCard(predictor, signal, reload)
    : failureCard(predictor, await find("datasets", predictor.dataset_id));
  return el("div.narrow.stack", view, warningNotices(predictor.warnings));
}

function progressCard(predictor, signal, reload) {
  const call = () => calls.read("predictors", predictor.id);
  const bar = el("progress", { max: 1, "aria-label": "Progress of the fit" });
  const [stage, trouble] = [el("p"), el("div")];

  function show({ status, progress }) {
    bar.value = progress;
    stage.textContent =
      status === "queued" ? "Waiting for its turn…" : `${Math.round(100 * progress)}% done`;
  }

  show(predictor);
  poll({ signal, milliseconds: 400, trouble }, async () => {
    const latest = await send(call());
    if (isUnderWay(latest)) show(latest);
    else if (!signal.aborted) reload();
  });
  const about = "You can leave this page: the fit goes on. To stop it, delete the predictor.";
  return card("Fitting", about, bar, stage, trouble, curlBox(call).node);
}

function failureCard(predictor, dataset) {
  const again = hrefOf("datasets", predictor.dataset_id, `fit/${predictor.id}`);
  return card(
    "The fit did not finish",
    null,
    notice("error", withControlNames(predictor.error?.detail ?? "It was cancelled.")),
    dataset && el("div.buttons", linkButton("Change the settings", again)),
  );
}
