// Turns the embedded TopoJSON into rings in world coordinates, 0 to 1 each way.

import { mercator } from "../space.js";

/**
 * @typedef {import("../space.js").Point} Point
 * @typedef {{points: Point[], left: number, top: number, right: number, bottom: number}} Ring
 *
 * @typedef {object} Topology
 * @property {Point[][]} arcs
 * @property {{scale: Point, translate: Point}} transform
 * @property {{countries: {geometries: {type: string, arcs: number[][] | number[][][]}[]}}} objects
 */

/**
 * @param {Topology} topology
 * @returns {Ring[][]} the rings of each country, which fill even-odd
 */
export function countryRings({ arcs, transform: { scale, translate }, objects }) {
  const decoded = arcs.map((arc) => {
    let [x, y] = [0, 0];
    return arc.map(([dx, dy]) => {
      [x, y] = [x + dx, y + dy];
      return mercator(x * scale[0] + translate[0], y * scale[1] + translate[1]);
    });
  });
  return objects.countries.geometries.map(({ type, arcs }) => {
    const rings = /** @type {number[][]} */ (type === "Polygon" ? arcs : arcs.flat());
    return rings.map((ring) => unwrap(ring.flatMap((i) => (i < 0 ? decoded[~i].toReversed() : decoded[i]))));
  });
}

/**
 * Makes a ring continuous across the antimeridian, and closes one that circles the South Pole.
 * @param {Point[]} ring
 * @returns {Ring}
 */
function unwrap(ring) {
  const [first] = ring[0];
  let last = first;
  const points = ring.map(([x, y]) => {
    last = x - Math.round(x - last);
    return /** @type {Point} */ ([last, y]);
  });
  if (Math.abs(last - first) > 0.5) points.push([last, 1.1], [first, 1.1]);
  const [xs, ys] = [points.map(([x]) => x), points.map(([, y]) => y)];
  return { points, left: Math.min(...xs), top: Math.min(...ys), right: Math.max(...xs), bottom: Math.max(...ys) };
}
