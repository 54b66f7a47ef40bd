// Reviewing one case after another, by keyboard or by touch.

import { poll } from "../api/poll.js";
import { curlBox } from "../ui/curl-box.js";
import { el, fill } from "../ui/dom.js";
import { count, counted } from "../ui/format.js";
import { emptyState, notice, problemNotice } from "../ui/notices.js";
import { caseTitle, caseView, keyButton, modelsAnswer } from "./case.js";

/** @import { Desk, Label } from "./desk.js" */

const IDLE_MILLISECONDS = 3000;

/**
 * @param {Desk} desk
 * @param {() => boolean} isBlind Whether the model's answer is hidden.
 * @param {AbortSignal} signal
 */
export async function reviewView(desk, isBlind, signal) {
  const [stage, trouble] = [el("div"), el("div")];
  const [backlog, lastAnswer] = [el("span.hint"), el("div", { role: "status" })];
  let [isBusy, isCorrecting] = [false, false];

  /**
   * One thing at a time, so that a second key press cannot answer a case that nobody has seen.
   * @param {() => Promise<string | void>} work It may give a remark to show.
   */
  async function act(work) {
    if (isBusy) return;
    isBusy = true;
    const before = shownCase();
    stage.classList.add("stale");
    try {
      const remark = await work();
      fill(trouble, remark && notice("warning", remark));
      if (!shownCase() && !signal.aborted) await desk.takeNext();
    } catch (problem) {
      fill(trouble, problemNotice(problem));
    }
    stage.classList.remove("stale");
    isBusy = false;
    // After a failure, a number that was typed stays in its field.
    if (shownCase() !== before) draw(true);
  }

  const shownCase = () => (isCorrecting && desk.last ? desk.last.answered : desk.current);
  const setCorrecting = (/** @type {boolean} */ on) => act(async () => void (isCorrecting = on));

  /** @param {Label} label */
  function onAnswer(label) {
    const one = shownCase();
    if (!one) return;
    act(async () => {
      if (!isCorrecting) return desk.answer(one, label);
      await desk.correct(one, label);
      isCorrecting = false;
    });
  }

  function drawLastAnswer() {
    if (!desk.last) {
      // It holds the place, so that the buttons do not move after the first answer.
      fill(lastAnswer, notice("done.last", "Your last answer can always be undone here."));
      return;
    }
    const { answered, label } = desk.last;
    const text = isCorrecting
      ? `You answered “${label}” for this case. Give the right answer.`
      : `${caseTitle(answered)}: you answered “${label}”.` +
        (isBlind() ? ` The model's answer was “${modelsAnswer(answered)}”.` : "");
    const undo = !isCorrecting && keyButton("U", "Undo", () => setCorrecting(true));
    fill(lastAnswer, notice(`${isCorrecting ? "warning" : "done"}.last`, el("p", text), undo));
  }

  function draw(takesFocus = false) {
    const one = shownCase();
    const otherAction = isCorrecting
      ? keyButton("K", "Keep my answer", () => setCorrecting(false), "quiet")
      : keyButton("S", "Skip for now", () => act(async () => desk.putAside()), "quiet");
    const how = { isBlind: isBlind(), onAnswer, otherAction };
    fill(stage, one ? caseView(one, how) : emptyState(idleText(desk.waiting)));
    backlog.textContent = `${count(desk.waiting)} waiting`;
    drawLastAnswer();
    if (!takesFocus) return;
    (stage.querySelector("input") ?? stage.querySelector("h2"))?.focus({ preventScroll: true });
    scrollTo(0, 0);
  }

  async function lookForCases() {
    if (isBusy || shownCase()) return;
    const before = desk.waiting;
    isBusy = true;
    await desk.takeNext().finally(() => (isBusy = false));
    if (desk.current || desk.waiting !== before) draw(Boolean(desk.current));
  }

  if (!desk.current) await desk.takeNext();
  draw();
  const node = el("div.sections", lastAnswer, trouble, stage, curlBox(() => desk.claimCall()).node);
  addEventListener("keydown", (event) => pressByKey(node, event), { signal });
  // Its own place, since a poll that succeeds clears what is there.
  const pollTrouble = el("div");
  poll({ signal, milliseconds: IDLE_MILLISECONDS, trouble: pollTrouble }, lookForCases);
  return { node: [pollTrouble, node], backlog, redraw: () => draw() };
}

/** @param {number} waiting */
function idleText(waiting) {
  const state = waiting
    ? `The queue has ${counted(waiting, "case")}, on loan to others or skipped.`
    : "No case is waiting.";
  return `${state} The next will appear here.`;
}

/**
 * @param {HTMLElement} scope
 * @param {KeyboardEvent} event
 */
function pressByKey(scope, event) {
  const { key, target } = event;
  if (event.repeat || event.ctrlKey || event.metaKey || event.altKey) return;
  if (!/^[a-z1-9]$/i.test(key) || document.querySelector("dialog")) return;
  // Letters mean nothing to a field for a number, so there they still work.
  if (target instanceof Element && target.matches("select, [type=text]")) return;
  const button = scope.querySelector(`[aria-keyshortcuts="${key.toUpperCase()}"]`);
  if (!(button instanceof HTMLElement)) return;
  event.preventDefault();
  button.click();
}
