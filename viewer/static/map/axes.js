// Axes in data units over a plane.

import { fill, svg } from "../dom.js";
import { ticks } from "../numbers.js";

/**
 * @param {SVGElement} into covers the map
 * @param {import("../api.js").Box} box what the map shows
 * @param {{x: number, y: number}} size of the map in pixels
 * @param {string[]} columns
 */
export function drawAxes(into, [west, south, east, north], { x: width, y: height }, columns) {
  const crisp = (/** @type {number} */ at) => Math.round(at) + 0.5;
  const across = ticks(west, east, width / 90).flatMap(({ value, label }) => {
    const x = crisp(((value - west) / (east - west)) * width);
    const text = x > 50 && svg("text", { class: "x", x, y: height - 8 }, label);
    return [svg("path", { d: `M${x} 0V${height - 22}` }), text];
  });
  const up = ticks(south, north, height / 70).flatMap(({ value, label }) => {
    const y = crisp(((north - value) / (north - south)) * height);
    const text = y > 40 && y < height - 24 && svg("text", { class: "y", x: 8, y: y - 4 }, label);
    return [svg("path", { d: `M0 ${y}H${width}` }), text];
  });
  fill(
    into,
    ...across,
    ...up,
    svg("text", { class: "title", x: width - 10, y: height - 28, "text-anchor": "end" }, `${columns[0] || "x"} →`),
    svg("text", { class: "title", x: 8, y: 20 }, `↑ ${columns[1] || "y"}`),
  );
}
