// One row's e-values as bars on a log scale, over bands for Jeffreys's grades.

import { el, svg } from "../ui/dom.js";
import { capitalised, compact, magnitude } from "../ui/format.js";
import { legend } from "./legend.js";
import { logScale } from "./scales.js";

const GRADES = [
  { name: "substantial", start: 10 ** 0.5 },
  { name: "strong", start: 10 },
  { name: "very strong", start: 10 ** 1.5 },
  { name: "decisive", start: 100 },
];

function gradeOf(eValue) {
  return GRADES.findLast(({ start }) => eValue >= start)?.name ?? (eValue > 1 ? "weak" : "none");
}

/** `entries` are {label, eValue, kept}. `threshold` is 1/ε. */
export function evidenceBars(entries, threshold) {
  const largest = Math.max(1000, ...entries.map(({ eValue }) => eValue));
  const scale = logScale(0.01, 10 ** Math.ceil(Math.log10(largest)));
  const place = (value) => 100 * Math.min(Math.max(scale.place(value), 0), 1);
  const header = (content) => el("th", { scope: "col" }, content);
  return [
    el(
      "table.evidence",
      { "aria-label": "Evidence against each label" },
      el("thead", el("tr", ["Label", axis(scale, place), "E-value", "Evidence against"].map(header))),
      el(
        "tbody",
        entries.map((entry) => barRow(entry, place, threshold)),
      ),
    ),
    legend([
      ["swatch.kept", "In the set"],
      ["swatch.ruled-out", "Ruled out"],
      ["line.threshold", `E-value of ${magnitude(threshold)}`],
    ]),
    legend(
      GRADES.map(({ name, start }, at) => [
        `swatch.grade-${at}`,
        `${capitalised(name)} from ${magnitude(start)}`,
      ]),
    ),
  ];
}

function axis(scale, place) {
  const tick = (value) =>
    svg("text", { x: `${place(value)}%`, y: 13, "text-anchor": "middle" }, compact(value));
  return [
    el("span.unseen", "Verdict"),
    svg("svg.axis", { "aria-hidden": "true" }, scale.ticks.map(tick)),
  ];
}

function barRow({ label, eValue, kept }, place, threshold) {
  const span = (from, to) => ({ x: `${from}%`, width: `${Math.max(to - from, 1)}%` });
  const upright = (value) => ({ x1: `${place(value)}%`, x2: `${place(value)}%`, y2: "100%" });
  const band = ({ start }, at) =>
    svg(`rect.grade-${at}`, { ...span(place(start), 100), height: "100%" });
  const track = svg(
    "svg.track",
    { role: "img", "aria-label": kept ? "In the set" : "Ruled out" },
    GRADES.map(band),
    svg("line.baseline", upright(1)),
    svg(kept ? "rect.kept" : "rect.ruled-out", {
      ...span(0, place(eValue)),
      y: "28%",
      height: "44%",
      rx: 2,
    }),
    svg("line.threshold", upright(threshold)),
  );
  return el(
    "tr",
    { class: kept && "in-set" },
    el("th.clipped", { scope: "row", title: label }, label),
    el("td", track),
    el("td", magnitude(eValue)),
    el("td", gradeOf(eValue)),
  );
}
