// A line chart, redrawn at its real width so that its text stays readable on a narrow screen.

import { el, fill, svg } from "../ui/dom.js";
import { legend } from "./legend.js";

const HEIGHT = 240;
const MARGIN = { top: 10, right: 14, bottom: 42, left: 44 };
const PLOT_HEIGHT = HEIGHT - MARGIN.top - MARGIN.bottom;

/** Each axis is {scale, format}, and `x` has a title. Each series is {name, tone, points}. */
export function lineChart(chart) {
  const canvas = svg("svg.line-chart", {
    height: HEIGHT,
    role: "img",
    "aria-label": chart.description,
  });
  const figure = el(
    "div",
    canvas,
    legend(chart.series.map(({ name, tone }) => [`line.${tone}`, name])),
  );
  const observer = new ResizeObserver(([{ contentRect }]) => {
    if (contentRect.width)
      fill(canvas, drawing(chart, contentRect.width - MARGIN.left - MARGIN.right));
  });
  observer.observe(figure);
  return figure;
}

function drawing({ x, y, series }, width) {
  const across = (value) => width * x.scale.place(value);
  const down = (value) => PLOT_HEIGHT * (1 - y.scale.place(value));
  const line = ({ tone, points }) =>
    svg(`polyline.${tone}`, {
      points: withLength(points)
        .map(([a, b]) => `${across(a)},${down(b)}`)
        .join(" "),
    });
  const yTick = (value) => [
    svg("line.grid", { x2: width, y1: down(value), y2: down(value) }),
    svg("text", { x: -8, y: down(value) + 4, "text-anchor": "end" }, y.format(value)),
  ];
  const underneath = (left, drop, text) =>
    svg("text", { x: left, y: PLOT_HEIGHT + drop, "text-anchor": "middle" }, text);
  // An inner svg clips lines that run off the scale, with room for a stroke along its foot.
  const plot = svg("svg", { width, height: PLOT_HEIGHT + 2 }, series.toReversed().map(line));
  return svg(
    "g",
    { transform: `translate(${MARGIN.left} ${MARGIN.top})` },
    y.scale.ticks.map(yTick),
    x.scale.ticks.map((value) => underneath(across(value), 18, x.format(value))),
    underneath(width / 2, 37, x.title),
    plot,
  );
}

/** A lone point is drawn, as a dot, only if it is given twice. */
const withLength = (points) => (points.length === 1 ? [...points, ...points] : points);
