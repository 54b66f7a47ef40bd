// Warnings, errors, and the loading and empty states.

import { el } from "./dom.js";

export function notice(tone, ...content) {
  return el(`div.notice.${tone}`, { role: tone === "error" && "alert" }, content);
}

export const problemNotice = (problem) => notice("error", problem.message);

export const loading = () => el("p.loading", { role: "status" }, "Loading…");

export const emptyState = (text, action) => el("div.empty", el("p", text), action);

export const badge = (tone, text) => el(`span.badge.${tone}`, text);
