// A table shown one page at a time, so that its length costs nothing.

import { el, fill } from "./dom.js";
import { count } from "./format.js";
import { problemNotice } from "./notices.js";
import { table } from "./table.js";

/** A `load` for rows that are already here. */
export const pagesOf = (rows) => (offset, limit) => ({
  items: rows.slice(offset, offset + limit),
  total: rows.length,
});

/** `load(offset, limit)` gives {items, total}. Resolves once the first page is drawn. */
export async function pagedTable({ caption, columns, load, empty, pageSize = 15 }) {
  const body = el("div");
  const controls = pager(caption, (page) =>
    show(page).catch((problem) => {
      drawn = null;
      fill(body, problemNotice(problem));
    }),
  );
  let [wanted, asked, drawn] = [1, 0, null];

  async function show(page, onlyIfChanged = false) {
    const own = ++asked;
    wanted = page;
    const { items, total } = await load((page - 1) * pageSize, pageSize);
    if (own !== asked) return;
    const pages = Math.max(1, Math.ceil(total / pageSize));
    // The last page may have emptied since it was drawn.
    if (page > pages) return show(pages);
    // Drawing the same rows again would take the focus and the selection from the reader.
    const [before, now] = [drawn, (drawn = JSON.stringify(items))];
    if (!onlyIfChanged || before !== now) {
      fill(body, total ? table({ caption, columns, rows: items }) : empty);
    }
    controls.set(page, pages);
  }

  await show(1);
  return {
    node: el("div.stack", body, controls.node),
    refresh: () => show(wanted),
    refreshIfChanged: () => show(wanted, true),
    show,
  };
}

function pager(caption, onTurn) {
  const number = el("input", { type: "number", min: 1, "aria-label": "Page" });
  const extent = el("span");
  const turn = (by) => {
    const page = Math.round(number.valueAsNumber || 1) + by;
    onTurn(Math.min(Math.max(page, 1), Number(number.max)));
  };
  const button = (text, by) =>
    el("button.quiet", { type: "button", onclick: () => turn(by) }, text);
  const [previous, next] = [button("Previous", -1), button("Next", 1)];
  const node = el(
    "div.pager",
    { role: "group", "aria-label": `Pages of ${caption}` },
    previous,
    number,
    extent,
    next,
  );
  number.addEventListener("change", () => turn(0));

  function set(page, pages) {
    Object.assign(number, { value: page, max: pages });
    extent.textContent = `of ${count(pages)}`;
    previous.ariaDisabled = page === 1;
    next.ariaDisabled = page === pages;
    node.hidden = pages === 1;
  }

  return { node, set };
}
