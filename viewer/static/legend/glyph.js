// A glyph in the legend, drawn from the marks that the tiles are drawn from, and at the same size.

import { html } from "../dom.js";

/** @param {import("../api.js").Mark[]} marks */
export function glyphOf(marks) {
  const [left, top] = [0, 1].map((side) => Math.min(...marks.map(({ box }) => box[side])));
  const [right, bottom] = [2, 3].map((side) => Math.max(...marks.map(({ box }) => box[side])));
  const shapes = marks.map(({ box, round, hole = 0, slices }) => {
    const stops = slices.map(({ color, end }) => `${color} 0 ${end}turn`);
    return html("i", {
      class: round ? "round" : undefined,
      "--left": `${box[0] - left}px`,
      "--top": `${box[1] - top}px`,
      "--width": `${box[2] - box[0]}px`,
      "--height": `${box[3] - box[1]}px`,
      "--hole": `${100 * hole}%`,
      "--ink": `conic-gradient(${stops.join()})`,
    });
  });
  return html("span", { class: "glyph", "--width": `${right - left}px`, "--height": `${bottom - top}px` }, ...shapes);
}
