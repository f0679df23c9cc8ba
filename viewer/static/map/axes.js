// Axes in data units over a plane.

import { axisTicks, positionOf, valueAt } from "../axis.js";
import { fill, svg } from "../dom.js";
import { axesOf } from "../space.js";

/**
 * The ticks along one side of the map, with their distances in pixels from its start.
 * @param {import("../api.js").Axis} axis
 * @param {[number, number]} ends the values at the start and at the end of the side
 * @param {number} length of the side
 * @param {number} spacing the least between two ticks
 * @param {[number, number]} clear how much has no ticks at the start and at the end, where the titles are
 */
function ticksAlong(axis, ends, length, spacing, clear) {
  const [start, end] = ends.map((value) => positionOf(axis, value));
  const [a, b] = [clear[0], length - clear[1]].map((at) => valueAt(axis, start + (at / length) * (end - start)));
  return axisTicks(axis, Math.min(a, b), Math.max(a, b), length / spacing).map(({ value, label }) => {
    const at = ((positionOf(axis, value) - start) / (end - start)) * length;
    return { at: Math.round(at) + 0.5, label };
  });
}

/**
 * @param {SVGElement} into covers the map
 * @param {import("../api.js").Box} box what the map shows
 * @param {{x: number, y: number}} size of the map in pixels
 * @param {import("../api.js").Dataset} dataset
 */
export function drawAxes(into, [west, south, east, north], { x: width, y: height }, dataset) {
  const [xAxis, yAxis] = axesOf(dataset);
  const { columns = [] } = dataset;
  const across = ticksAlong(xAxis.kind, [west, east], width, 90, [50, 0]).flatMap(({ at: x, label }) => [
    svg("path", { d: `M${x} 0V${height - 22}` }),
    svg("text", { class: "x", x, y: height - 8 }, label),
  ]);
  const up = ticksAlong(yAxis.kind, [north, south], height, 70, [40, 24]).flatMap(({ at: y, label }) => [
    svg("path", { d: `M0 ${y}H${width}` }),
    svg("text", { class: "y", x: 8, y: y - 4 }, label),
  ]);
  fill(
    into,
    ...across,
    ...up,
    svg("text", { class: "title", x: width - 10, y: height - 28, "text-anchor": "end" }, `${columns[0] || "x"} →`),
    svg("text", { class: "title", x: 8, y: 20 }, `↑ ${columns[1] || "y"}`),
  );
}
