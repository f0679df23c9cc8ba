// Prints where Vega-Lite itself puts the marks of the specification that is its argument.

import { parse, View } from "vega";
import { compile } from "vega-lite";

const config = { axis: { disable: true }, legend: { disable: true } };
const view = new View(parse(compile({ ...JSON.parse(process.argv[2]), config }).spec), { renderer: "none" });
await view.runAsync();
const { items } = view.scenegraph().root.items[0].items.find(({ role }) => role === "mark");
const marks = items.map(({ x, y, width, height, size, outerRadius, startAngle, endAngle, stroke, opacity = 1 }) => {
  const reach = outerRadius ?? Math.sqrt(size) / 2 + (stroke ? 1 : 0);
  const box = width === undefined ? [x - reach, y - reach, x + reach, y + reach] : [x, y, x + width, y + height];
  return { box, opacity, end: outerRadius ? Math.max(startAngle, endAngle) / (2 * Math.PI) : 1 };
});
console.log(JSON.stringify(marks));
