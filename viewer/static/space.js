// Data coordinates and the world: the unit square that tile 0/0/0 covers, with (0, 0) in the north-west.

import { positionOf, valueAt } from "./axis.js";
import { clamp } from "./numbers.js";

/**
 * @typedef {import("./api.js").Dataset} Dataset
 * @typedef {import("./api.js").Box} Box
 * @typedef {[x: number, y: number]} Point
 */

export const tileSize = 256;

/**
 * @param {number} longitude
 * @param {number} latitude
 * @returns {Point}
 */
export function mercator(longitude, latitude) {
  const sin = Math.sin((clamp(latitude, -86, 86) * Math.PI) / 180);
  return [longitude / 360 + 0.5, 0.5 - Math.atanh(sin) / (2 * Math.PI)];
}

/**
 * The x and the y axis of a plane. Each has the position at which the world starts, and the world's length from there.
 * @param {Dataset} dataset
 */
export function axesOf({ extent = [0, 0, 1, 1], axes = { x: "linear", y: "linear" } }) {
  const [west, south, east, north] = extent;
  /** @type {(kind: import("./api.js").Axis, from: number, to: number) => {kind: typeof kind, start: number, length: number}} */
  const axis = (kind, from, to) => {
    const start = positionOf(kind, from);
    return { kind, start, length: positionOf(kind, to) - start };
  };
  return [axis(axes.x, west, east), axis(axes.y, north, south)];
}

/**
 * @param {Dataset} dataset
 * @param {Point} point
 * @returns {Point}
 */
export function toWorld(dataset, point) {
  if (!dataset.extent) return mercator(...point);
  const [u, v] = axesOf(dataset).map(({ kind, start, length }, i) => (positionOf(kind, point[i]) - start) / length);
  return [u, v];
}

/**
 * Longitudes are not wrapped.
 * @param {Dataset} dataset
 * @param {Point} point
 * @returns {Point}
 */
export function toData(dataset, [u, v]) {
  if (!dataset.extent) return [u * 360 - 180, (Math.atan(Math.sinh((0.5 - v) * 2 * Math.PI)) * 180) / Math.PI];
  const [x, y] = axesOf(dataset);
  return [valueAt(x.kind, x.start + u * x.length), valueAt(y.kind, y.start + v * y.length)];
}

/**
 * Wraps a point into the world, and drops the digits that are much finer than a pixel.
 * @param {Dataset} dataset
 * @param {Point} point
 * @param {number} zoom
 */
export function tidy(dataset, [x, y], zoom) {
  const { extent } = dataset;
  const axes = axesOf(dataset);
  const spans = extent ? axes.map(({ length }) => Math.abs(length)) : [360, 180];
  const wrapped = extent || Math.abs(x) <= 180 ? x : x - 360 * Math.round(x / 360);
  const rounded = [wrapped, y].map((value, i) => {
    const digits = Math.ceil(Math.log10((10 * tileSize * 2 ** zoom) / spans[i]));
    if (axes[i].kind === "log") return +value.toPrecision(clamp(digits + 1, 1, 100));
    return +value.toFixed(clamp(digits, 0, 100));
  });
  return /** @type {Point} */ (rounded);
}

/**
 * The box between two corners, as the server takes it: west is over east if it crosses the antimeridian.
 * @param {Dataset} dataset
 * @param {Point} a
 * @param {Point} b
 * @param {number} zoom
 * @returns {Box}
 */
export function boxBetween(dataset, a, b, zoom) {
  const [west, south] = tidy(dataset, [Math.min(a[0], b[0]), Math.min(a[1], b[1])], zoom);
  const [east, north] = tidy(dataset, [Math.max(a[0], b[0]), Math.max(a[1], b[1])], zoom);
  return !dataset.extent && Math.abs(a[0] - b[0]) >= 360 ? [-180, south, 180, north] : [west, south, east, north];
}

/**
 * The view that shows the bulk of a dataset in so many pixels.
 * @param {Dataset} dataset
 * @param {number} width
 * @param {number} height
 * @param {number} covered how much of the width, on the right, is hidden
 * @returns {import("./state.js").View}
 */
export function fit(dataset, width, height, covered = 0) {
  const [west, south, east, north] = dataset.focus;
  const [left, top] = toWorld(dataset, [west, north]);
  const [right, bottom] = toWorld(dataset, [west > east ? east + 360 : east, south]);
  // Zooms are whole, and a slight crop is better than a map half the size.
  const ratio = (1.1 * Math.min((width - covered) / (right - left), height / (bottom - top))) / tileSize;
  // Whole numbers on a plane are stored a pixel each, and need magnifying.
  const deepest = Math.min(dataset.maxzoom + (dataset.extent ? 5 : 2), 16);
  const zoom = clamp(Math.floor(Math.log2(ratio)), 0, deepest);
  return [zoom, ...toData(dataset, [(left + right + covered / tileSize / 2 ** zoom) / 2, (top + bottom) / 2])];
}

/**
 * Whether a pixel is the same place in two datasets.
 * @param {Dataset} a
 * @param {Dataset} b
 */
export function sameSpace(a, b) {
  return JSON.stringify([a.extent, a.axes]) === JSON.stringify([b.extent, b.axes]);
}
