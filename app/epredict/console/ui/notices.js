// Warnings, errors, and the loading and empty states.

import { el } from "./dom.js";

export function notice(tone, ...content) {
  return el(`div.notice.${tone}`, { role: tone === "error" && "alert" }, content);
}

export const problemNotice = (problem) => notice("error", problem.message);

export function warningNotices(warnings) {
  return warnings.map(({ detail }) => notice("warning", withCodeSpans(detail)));
}

/** The service's messages put the names of settings between backticks. */
function withCodeSpans(detail) {
  return detail.split(/`(\w+)`/).map((part, at) => (at % 2 ? el("code", part) : part));
}

export const loading = () => el("p.loading", { role: "status" }, "Loading…");

export const emptyState = (text, action) => el("div.empty", el("p", text), action);

export const badge = (tone, text) => el(`span.badge.${tone}`, text);
