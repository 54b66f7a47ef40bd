// Narrowing a session's steps down to one id, or to one kind.

import { el } from "../ui/dom.js";
import { field, select } from "../ui/fields.js";

/** @import { Session } from "../api/types.js" */

/** @type {[name: string, query: {waiting?: boolean, decision?: string}][]} */
const KINDS = [
  ["All steps", {}],
  ["Waiting for a person", { waiting: true }],
  ["Automatic", { decision: "automatic" }],
  ["Audits", { decision: "audit" }],
  ["Sent to review", { decision: "review" }],
];

/**
 * @param {Session} session
 * @param {() => void} onChange
 */
export function stepSearch({ id_column: idColumn, policy }, onChange) {
  const kinds = KINDS.filter(([, { decision }]) => policy || !decision);
  const kind = select(kinds.map(([name], at) => [at, name]));
  const id = el("input", { type: "search", oninput: onChange });
  kind.addEventListener("change", onChange);
  return {
    node: el("div.fields.wide", idColumn && field("Find by id", id), field("Show", kind)),
    query: () => ({ ...kinds[kind.value][1], ...(id.value.trim() && { id: id.value.trim() }) }),
  };
}
