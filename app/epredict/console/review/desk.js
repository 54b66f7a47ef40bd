// One reviewer's work on a session's queue. It makes only the calls that a review key may.

import { calls } from "../api/calls.js";
import { send } from "../api/client.js";
import { draft, keepDraft } from "../ui/drafts.js";

/** @import { Problem, Schemas } from "../api/types.js" */
/** @typedef {string | number} Label */
/** @typedef {Schemas["QueuedStep"] & Omit<Schemas["Queue"], "items">} Case */

export const NONE_OF_THESE = "none of these";

const TAKEN = new Map([
  ["label_conflict", "That case had another answer already, which stands."],
  ["step_erased", "That case was erased, so it needs no answer."],
]);

export class Desk {
  /** @type {Case | null} On loan to this reviewer. */
  current = null;
  /** @type {{answered: Case, label: Label} | null} */
  last = null;
  /** In the whole queue, with the cases that are on loan. */
  waiting = 0;
  #wantsReasons = true;

  /**
   * @param {string} session An id or a name.
   * @param {string} reviewer
   */
  constructor(session, reviewer) {
    this.session = session;
    this.reviewer = reviewer;
    // Otherwise a reload would leave a case on loan to nobody.
    const { current, last } = draft(this.#draftName) ?? {};
    this.last = last ?? null;
    if (current && Date.parse(current.claimed_until) > Date.now()) {
      [this.current, this.waiting] = [current, current.total];
    }
  }

  get #draftName() {
    return `review ${this.session} ${this.reviewer}`;
  }

  #keep() {
    keepDraft(this.#draftName, { current: this.current, last: this.last });
  }

  claimCall() {
    return calls.claim(this.session, this.reviewer, this.#wantsReasons);
  }

  /** @returns {Promise<Schemas["Queue"]>} */
  async #claim() {
    try {
      return await send(this.claimCall());
    } catch (problem) {
      // Not every predictor can give reasons, and a review key cannot ask which can.
      if (!this.#wantsReasons || /** @type {Problem} */ (problem).status !== 422) throw problem;
      this.#wantsReasons = false;
      return this.#claim();
    }
  }

  async takeNext() {
    const { items, ...queue } = await this.#claim();
    [this.current, this.waiting] = [items.length ? { ...items[0], ...queue } : null, queue.total];
    this.#keep();
  }

  /** The case goes back to the queue when its loan ends. */
  putAside() {
    this.current = null;
    this.#keep();
  }

  /**
   * After a failure the case stays, and the same answer can be sent again with no harm.
   * @param {Case} answered
   * @param {Label} label
   * @returns {Promise<string | undefined>} Why the answer was not needed, if so.
   */
  async answer(answered, label) {
    let reason;
    try {
      await send(calls.review(answered.session_id, answered.step, label, this.reviewer));
      this.last = { answered, label };
    } catch (problem) {
      reason = TAKEN.get(/** @type {Problem} */ (problem).code ?? "");
      if (!reason) throw problem;
    }
    this.waiting -= 1;
    this.putAside();
    return reason;
  }

  /**
   * @param {Case} answered
   * @param {Label} label
   */
  async correct(answered, label) {
    const body = { label, reviewer: this.reviewer };
    await send(calls.correct(answered.session_id, answered.step, body));
    this.last = { answered, label };
    this.#keep();
  }
}
