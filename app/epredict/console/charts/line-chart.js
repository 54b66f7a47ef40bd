// A line chart, redrawn at its real width so that its text stays readable on a narrow screen.

import { el, fill, svg } from "../ui/dom.js";
import { legend } from "./legend.js";
import { CHARACTER_WIDTH, ticksThatFit } from "./scales.js";

const HEIGHT = 240;
const MARGIN = { top: 10, right: 16, bottom: 42 };
const PLOT_HEIGHT = HEIGHT - MARGIN.top - MARGIN.bottom;

/**
 * Each axis is {scale, format}, and `x` has a title. Each series has a name and a tone, and one of
 * `points` for a line, `dot` for a single point, and `span` for a band between two values of x.
 */
export function lineChart(chart) {
  const canvas = svg("svg.line-chart", {
    height: HEIGHT,
    role: "img",
    "aria-label": chart.description,
  });
  const series = chart.series.filter(Boolean);
  const key = ({ name, tone, dot, span }) => [
    `${dot ? "swatch.dot" : span ? "swatch" : "line"}.${tone}`,
    name,
  ];
  const figure = el("div", canvas, legend(series.map(key)));
  const observer = new ResizeObserver(([{ contentRect }]) => {
    if (contentRect.width) fill(canvas, drawing({ ...chart, series }, contentRect.width));
  });
  observer.observe(figure);
  return figure;
}

function drawing({ x, y, series }, fullWidth) {
  const longest = Math.max(...y.scale.ticks.map((value) => y.format(value).length));
  const left = 10 + CHARACTER_WIDTH * longest;
  const width = fullWidth - left - MARGIN.right;
  const across = (value) => width * x.scale.place(value);
  const down = (value) => PLOT_HEIGHT * (1 - y.scale.place(value));
  const line = ({ tone, points }) =>
    svg(`polyline.${tone}`, {
      points: withLength(points)
        .map(([a, b]) => `${across(a)},${down(b)}`)
        .join(" "),
    });
  const band = ({ tone, span: [from, to] }) =>
    svg(`rect.${tone}`, { x: across(from), width: across(to) - across(from), height: PLOT_HEIGHT });
  const circle = ({ tone, dot: [a, b] }) =>
    svg(`circle.${tone}`, { cx: across(a), cy: down(b), r: 5 });
  const drawn = (part, draw) => series.filter((one) => one[part]).map(draw);
  const yTick = (value) => [
    svg("line.grid", { x2: width, y1: down(value), y2: down(value) }),
    svg("text", { x: -8, y: down(value) + 4, "text-anchor": "end" }, y.format(value)),
  ];
  const underneath = (at, drop, text) =>
    svg("text", { x: at, y: PLOT_HEIGHT + drop, "text-anchor": "middle" }, text);
  return svg(
    "g",
    { transform: `translate(${left} ${MARGIN.top})` },
    drawn("span", band),
    y.scale.ticks.map(yTick),
    ticksThatFit(x, width).map((value) => underneath(across(value), 18, x.format(value))),
    underneath(width / 2, 37, x.title),
    // An inner svg clips lines that run off the scale, with room for a stroke along each edge.
    svg(
      "svg",
      { y: -2, width, height: PLOT_HEIGHT + 4 },
      svg("g", { transform: "translate(0 2)" }, drawn("points", line).toReversed()),
    ),
    drawn("dot", circle),
  );
}

/** A lone point is drawn, as a dot, only if it is given twice. */
const withLength = (points) => (points.length === 1 ? [...points, ...points] : points);
