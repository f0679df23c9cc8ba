// From a selection's counts to the axes and ribbons of Parallel Sets.

import { chosen, kept, valuesOf } from "../filter.js";
import { sum } from "../numbers.js";
import { namedOn, sequenceOf } from "./axes.js";

/**
 * @typedef {import("../api.js").Attribute} Attribute
 *
 * @typedef {object} Band one value on an axis, or "other"
 * @property {string} label
 * @property {string[]} values
 * @property {number} count under the whole filter
 * @property {boolean} other
 * @property {boolean} chosen
 *
 * @typedef {object} Axis
 * @property {Attribute} attribute
 * @property {Band[]} bands
 * @property {Map<string, number>} offered each value's count if this attribute alone were not filtered
 *
 * @typedef {{bands: Band[], count: number}} Path a band on each axis
 * @typedef {{axes: Axis[], paths: Path[], total: number}} Model
 *
 * @typedef {object} Ranking of the last axis's values
 * @property {(value: string, count: number) => number | string | undefined} keyOf numbers fall, and names rise
 * @property {boolean} reversed
 */

/**
 * @param {import("../api.js").Counts} counts of every set, unfiltered
 * @param {Attribute[]} attributes in the order of the axes
 * @param {Attribute[]} removed those that have no axis, whose filters still hold
 * @param {string[]} filter
 * @param {Ranking} [ranking]
 * @returns {Model}
 */
export function buildModel(counts, attributes, removed, filter, ranking) {
  const all = [...attributes, ...removed];
  const columns = all.map(({ name }) => counts.by.indexOf(name));
  const passes = all.map((attribute) => kept(filter, attribute));
  const sets = counts.sets.map((set) => {
    const values = columns.map((column) => set.values[column]);
    return { values, count: set.count, failed: values.flatMap((value, a) => (passes[a].has(value) ? [] : [a])) };
  });

  const axes = attributes.map((attribute, a) => {
    const offered = new Map(chosen(filter, attribute).map((value) => [value, 0]));
    for (const { values, count, failed } of sets) {
      if (failed.every((axis) => axis === a)) offered.set(values[a], (offered.get(values[a]) ?? 0) + count);
    }
    const isLast = a === attributes.length - 1;
    return { attribute, offered, bands: bandsOf(attribute, offered, passes[a], isLast ? ranking : undefined) };
  });

  const bandOf = axes.map(({ bands }) => new Map(bands.flatMap((band, i) => band.values.map((value) => [value, i]))));
  /** @type {Map<string, Path>} */
  const paths = new Map();
  for (const { values, count } of sets.filter(({ failed }) => !failed.length)) {
    const places = bandOf.map((bands, a) => bands.get(values[a]) ?? 0);
    const path = paths.get(places.join()) ?? { bands: places.map((i, a) => axes[a].bands[i]), count: 0 };
    path.count += count;
    paths.set(places.join(), path);
  }
  return { axes, paths: [...paths.values()], total: sum([...paths.values()].map(({ count }) => count)) };
}

/**
 * Names the values that rank first, or else the largest. Values that the filter drops keep a band, with no count, so
 * that they can be chosen too.
 * @param {Attribute} attribute
 * @param {Map<string, number>} offered
 * @param {Set<string>} pass
 * @param {Ranking | undefined} ranking
 * @returns {Band[]}
 */
function bandsOf(attribute, offered, pass, ranking) {
  const size = (/** @type {string} */ value) => offered.get(value) ?? 0;
  const sequence = sequenceOf(attribute);
  const natural = (sequence ?? valuesOf(attribute)).filter((value) => offered.has(value));
  const largest = natural.toSorted((a, b) => size(b) - size(a));
  const ranked = ranking ? rank(largest, (value) => (pass.has(value) ? size(value) : 0), ranking) : largest;
  const top = new Set(ranked.toSorted((a, b) => +pass.has(b) - +pass.has(a)).slice(0, namedOn(attribute)));
  const band = (/** @type {string[]} */ values, /** @type {boolean} */ other) => ({
    label: other ? "other" : values[0],
    values,
    other,
    count: sum(values.filter((value) => pass.has(value)).map(size)),
    chosen: !other && pass.size < attribute.values.length && pass.has(values[0]),
  });
  const bands = (sequence && !ranking ? natural : ranked)
    .filter((value) => top.has(value))
    .map((value) => band([value], false));
  const rest = ranked.filter((value) => !top.has(value));
  return rest.length ? [...bands, band(rest, true)] : bands;
}

/**
 * The axis whose values are the rows of the statistics.
 * @param {Model} model
 */
export function lastAxis({ axes }) {
  return axes[axes.length - 1];
}

/**
 * Puts values in the order of a ranking. Those with no key come last, whichever way it runs.
 * @param {string[]} values
 * @param {(value: string) => number} countOf
 * @param {Ranking} ranking
 */
function rank(values, countOf, { keyOf, reversed }) {
  const names = new Intl.Collator("en", { numeric: true });
  return values.toSorted((a, b) => {
    const [p, q] = [keyOf(a, countOf(a)), keyOf(b, countOf(b))];
    if (p === undefined || q === undefined) return +(p === undefined) - +(q === undefined);
    const order = typeof p === "string" ? names.compare(p, String(q)) : Number(q) - p;
    return reversed ? -order : order;
  });
}
