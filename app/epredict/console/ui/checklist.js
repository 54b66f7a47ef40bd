// Choosing among columns, of which there may be hundreds.

import { el, fill } from "./dom.js";

const MOST_WITHOUT_FILTER = 12;

export function checklist({ legend, hint }) {
  // What the reader ticked or unticked outlasts a change in what is offered or suggested.
  const decided = new Map();
  const isTicked = (name) => decided.get(name) ?? suggested.has(name);
  const boxes = el("div.checklist");
  const filter = el("input", {
    type: "search",
    placeholder: "Filter",
    "aria-label": `Filter: ${legend}`,
  });
  let [offered, suggested] = [[], new Set()];

  function checkbox(name) {
    const onchange = ({ target }) => decided.set(name, target.checked);
    const box = el("input", { type: "checkbox", checked: isTicked(name), onchange });
    return el("label", box, el("span.clipped", { title: name }, name));
  }

  function draw() {
    const wanted = filter.value.toLowerCase();
    const shown = offered.filter((name) => name.toLowerCase().includes(wanted));
    fill(boxes, shown.length ? shown.map(checkbox) : el("p.hint", "Nothing fits."));
  }

  filter.addEventListener("input", draw);
  // Enter would submit the form around the list.
  filter.addEventListener("keydown", (event) => event.key === "Enter" && event.preventDefault());
  return {
    node: el("fieldset", el("legend", legend), el("p.hint", hint), filter, boxes),
    chosen: () => offered.filter(isTicked),
    choose(names) {
      const wanted = new Set(names);
      for (const name of offered) {
        if (wanted.has(name) !== suggested.has(name)) decided.set(name, wanted.has(name));
      }
      draw();
    },
    offer(names, ticked) {
      [offered, suggested] = [names, new Set(ticked)];
      filter.hidden = names.length <= MOST_WITHOUT_FILTER;
      if (filter.hidden) filter.value = "";
      draw();
    },
  };
}
