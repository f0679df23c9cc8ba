// The parts of a legend that say how much: ramps, sizes, dots, contours, texture and the mixing square.

import { html, svg } from "../dom.js";
import { clamp } from "../numbers.js";
import { glyphOf } from "./glyph.js";

/**
 * @typedef {import("../api.js").Legend} Legend
 * @typedef {import("../api.js").Sample} Sample
 */

const rampWidth = 208;
const mostRamps = 10;
const mostContours = 8;
const largestSample = 60;

/**
 * @param {Legend} legend
 * @returns {import("../dom.js").Child[]}
 */
export function scaleParts(legend) {
  const { scale, sizes, dot, paleDot, contours, fill, square, texture, notes = [], quantity, classes } = legend;
  const { low, high, fade = [], fadeQuantity } = legend.value ?? {};
  const poles = low && html("p", { class: "poles" }, html("span", {}, low), html("span", {}, high));
  const shares = sizes?.of === "width" && sizes.samples[0].label.endsWith("%");
  const smallPrint = notes.length > 0 && html("div", { class: "notes" }, ...notes.map((note) => html("p", {}, note)));
  return [
    scale && part(quantity, ramps(classes, scale), tickLabels(scale), poles),
    scale && smallPrint,
    fade.length > 0 && part(`fades with the ${fadeQuantity}`, samples(fade, faded(classes[0]))),
    legend.perClass && part(quantity, ...classes.map(ownScale)),
    sizes && part(shares ? "share of the bin" : quantity, samples(sizes.samples, sized(sizes.of))),
    legend.glyph && part("by class", html("div", { class: "samples" }, glyphOf(legend.glyph))),
    dot && html("p", {}, `1 dot = ${dot.label}`),
    paleDot && html("p", {}, `pale dot: ${paleDot.label}`),
    !scale && smallPrint,
    contours && part(`lines: ${legend.contourQuantity}`, samples(thinned(contours), stroke)),
    classes.some((entry) => entry.contours || entry.fill) &&
      part(`lines: ${legend.contourQuantity}`, ...classes.map(ownContours)),
    fill && html("p", {}, `shaded above ${fill.label}`),
    texture && part(`${texture.by}, ${texture.shows}`, textures(texture)),
    square && classes.length <= mostRamps && mixing(square, classes),
  ];
}

/** @param {import("../api.js").Class} entry */
function ownScale(entry) {
  const { label, color, scale, sizes } = entry;
  if (!scale && !sizes) return undefined;
  const ramp = scale ? [ramps([entry], scale), tickLabels(scale)] : [];
  const marks = sizes && samples(sizes.samples, sized(sizes.of));
  return html("div", { class: "own-scale", "--ink": color }, label, ...ramp, marks);
}

/** @param {import("../api.js").Class} entry */
function ownContours({ label, color, contours = [], fill }) {
  const shading = fill && html("p", {}, `shaded above ${fill.label}`);
  return html("div", { class: "own-scale", "--ink": color }, label, samples(thinned(contours), stroke), shading);
}

/**
 * @param {string} heading
 * @param {...import("../dom.js").Child} children
 */
function part(heading, ...children) {
  return html("section", {}, html("h3", {}, heading), ...children);
}

/**
 * @param {import("../api.js").Class[]} classes
 * @param {import("../api.js").Scale} scale
 */
function ramps(classes, { stepped }) {
  // Of too many classes, those that are shown are evenly spaced, and so span a sequential palette.
  const length = Math.min(classes.length, mostRamps);
  const shown = Array.from({ length }, (_, i) => classes[Math.floor((i * (classes.length - 1)) / (length - 1 || 1))]);
  const strips = shown.map(({ ramp = [] }) => {
    const at = (/** @type {number} */ i) => `${(100 * i) / ramp.length}%`;
    const stops = stepped ? ramp.map((color, i) => `${color} ${at(i)} ${at(i + 1)}`) : ramp;
    return html("div", { "--ink": `linear-gradient(to right, ${stops.join()})` });
  });
  return html("div", { class: "ramps" }, ...strips);
}

/**
 * Labels the ticks that have room, from the top down so that the largest value is always there.
 * @param {import("../api.js").Scale} scale
 */
function tickLabels({ ticks }) {
  const letter = 6.5;
  let free = Number.POSITIVE_INFINITY;
  const labels = ticks.toReversed().flatMap(({ label, position }) => {
    const width = label.length * letter;
    const left = clamp(position * rampWidth - width / 2, 0, rampWidth - width);
    if (left + width + letter > free) return [];
    free = left;
    const x = clamp(position * rampWidth, 0.5, rampWidth - 0.5);
    return [svg("path", { d: `M${x} 0v3` }), svg("text", { x: left + width / 2, y: 14 }, label)];
  });
  return svg("svg", { class: "ticks", width: rampWidth, height: 16 }, ...labels.reverse());
}

/**
 * @param {Sample[]} list
 * @param {(sample: Sample) => Node} mark
 */
function samples(list, mark) {
  return html("div", { class: "samples" }, ...list.map((sample) => html("div", {}, mark(sample), sample.label)));
}

/** @param {string} of */
function sized(of) {
  return (/** @type {Sample} */ { size = 0, marks }) =>
    marks ? glyphOf(marks) : html("i", { class: `by-${of}`, "--size": `${Math.min(size, largestSample)}px` });
}

/** @param {import("../api.js").Class} entry */
function faded({ ramp = [] }) {
  return (/** @type {Sample} */ { opacity }) =>
    html("i", { class: "fade", "--ink": `linear-gradient(to right, ${ramp.join()})`, "--strength": opacity });
}

/** @param {Sample} sample */
function stroke({ opacity }) {
  return html("i", { class: "contour", "--strength": opacity });
}

/** @param {Sample[]} levels */
function thinned(levels) {
  return levels.filter((_, i) => (levels.length - 1 - i) % Math.ceil(levels.length / mostContours) === 0);
}

/** @param {import("../api.js").Texture} texture */
function textures({ pattern, values }) {
  const rows = values.map(({ value, angle = 0, opacity = 0 }) =>
    html("li", {}, html("i", { class: `texture ${pattern}`, "--angle": `${-angle}deg`, "--strength": opacity }), value),
  );
  return html("ul", { class: "textures" }, ...rows);
}

/**
 * @param {string[][]} square
 * @param {import("../api.js").Class[]} classes
 */
function mixing(square, [across, up]) {
  const cells = square.flatMap((row, y) => row.map((fill, x) => svg("rect", { x, y, width: 1, height: 1, fill })));
  const picture = svg("svg", { viewBox: `0 0 ${square.length} ${square.length}`, "aria-hidden": true }, ...cells);
  return html("div", { class: "mixing" }, picture, html("p", {}, `↑ ${up.label}`), html("p", {}, `→ ${across.label}`));
}
