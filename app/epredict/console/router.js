// Hash routes. A page is a function from the route's named parts to nodes.

import { forgetKey } from "./api/key.js";
import { el, fill } from "./ui/dom.js";
import { emptyState, loading, problemNotice } from "./ui/notices.js";
import { heading, linkButton } from "./ui/page.js";

export function go(href) {
  location.hash = href;
}

export function startRouter(main, routes) {
  let visit = null;

  async function show() {
    const isFirst = visit === null;
    visit?.abort();
    visit = new AbortController();
    // The signal tells a page's polling that the reader has left.
    const { signal } = visit;
    markSection();
    fill(main, loading());
    const content = await build(routes, { signal, reload: show });
    if (signal.aborted) return;
    fill(main, content);
    announce(main.querySelector("h1"), isFirst);
  }

  addEventListener("hashchange", show);
  show();
}

async function build(routes, context) {
  const path = location.hash.slice(1);
  const [pattern, page] = routes.find(([candidate]) => candidate.test(path)) ?? [/./, missingPage];
  try {
    return await page({ ...pattern.exec(path).groups, ...context });
  } catch (problem) {
    return failedPage(problem, context.reload);
  }
}

function markSection() {
  for (const link of document.querySelectorAll(".masthead nav a")) {
    link.ariaCurrent = location.hash.startsWith(link.hash) ? "page" : null;
  }
}

function announce(title, isFirst) {
  document.title = `${title.textContent} · epredict`;
  scrollTo(0, 0);
  if (!isFirst) title.focus({ preventScroll: true });
}

function missingPage() {
  return [
    heading({ title: "No such page" }),
    emptyState("The console has nothing at this address.", linkButton("Go to the start", "#/")),
  ];
}

function failedPage(problem, reload) {
  const changeKey = () => {
    forgetKey();
    reload();
  };
  return [
    heading({ title: "This page could not be opened" }),
    problemNotice(problem),
    el(
      "div.buttons",
      el("button", { type: "button", onclick: reload }, "Try again"),
      problem.code === "forbidden" && [
        el("button", { type: "button", onclick: changeKey }, "Enter another key"),
        !location.hash.startsWith("#/review") && linkButton("Review cases", "#/review", "secondary"),
      ],
    ),
  ];
}
