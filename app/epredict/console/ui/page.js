// The parts that pages are made of.

import { el } from "./dom.js";

export function heading({ above, title, about, actions }) {
  return el(
    "header.heading",
    el(
      "div",
      above && el("p.hint", above),
      el("h1", { tabindex: -1 }, title),
      about && el("p.about", about),
    ),
    actions && el("div.buttons", actions),
  );
}

/** `links` are [text, href] pairs. */
export function tabs(links, currentHref) {
  const link = ([text, href]) =>
    el("a", { href, "aria-current": href === currentHref && "page" }, text);
  return el("nav.tabs", { "aria-label": "Views" }, links.map(link));
}

export function card(title, about, ...content) {
  return el("section.card", el("header", el("h2", title), about && el("p.hint", about)), content);
}

/** The card that opens a page: a finding, with a picture of it on the right. */
export function leadCard(finding, picture, ...below) {
  const columns = el("div.columns", el("div.stack", finding), el("div.stack", picture));
  return el("section.card.verdict", columns, below);
}

export const disclosure = (summary, ...content) =>
  el("details", el("summary", summary), el("div.stack", content));

/** The exact terms, folded away for those who want them. */
export function explanation(summary, ...paragraphs) {
  const text = paragraphs.filter(Boolean).map((paragraph) => el("p", paragraph));
  return el("details.explanation", el("summary", summary), el("div.stack", text));
}

export const linkButton = (text, href, tone = "primary") => el(`a.button.${tone}`, { href }, text);

/** `figures` are [name, value, explanation] triples. */
export function tiles(figures) {
  const tile = ([name, value, hint]) =>
    el("div", el("dt", name), el("dd.figure", value), hint && el("dd.hint", hint));
  return el("dl.tiles", figures.filter(Boolean).map(tile));
}

/** `entries` are [name, value] pairs. Those without a value are left out. */
export function facts(entries) {
  const known = entries.filter(([, value]) => value !== null && value !== undefined);
  return el(
    "dl.facts",
    known.map(([name, value]) => el("div", el("dt", name), el("dd", value))),
  );
}
