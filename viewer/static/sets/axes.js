// Which axes the sets have, in what order, and how many values each names.

import { valuesOf } from "../filter.js";
import { clamp } from "../numbers.js";
import { state } from "../state.js";

/** @typedef {import("../api.js").Attribute} Attribute */

export const usuallyNamed = 8;
/** As many as a map has classes. */
export const mostNamed = 64;

const leastHeight = 172;
const rowHeight = 19;
const missing = "(missing)";

/**
 * @param {import("../api.js").Dataset} dataset
 * @param {string | undefined} first it colours the map, and so is an axis even if it has been removed
 * @param {(string | undefined)[]} order of the others; those that it leaves out follow
 */
export function axisOrder({ attributes }, first, order) {
  const names = [first, ...order, ...attributes.map(({ name }) => name)];
  return attributes
    .filter(({ name }) => name === first || !state.noaxis.includes(name))
    .sort((a, b) => names.indexOf(a.name) - names.indexOf(b.name));
}

/**
 * An attribute's values in their own order, if they have one: those of a cut, numbers or ISO dates.
 * @param {Attribute} attribute
 */
export function sequenceOf(attribute) {
  const values = valuesOf(attribute);
  if (attribute.ordered) return values;
  const given = values.filter((value) => value !== missing);
  const last = given.length < values.length ? [missing] : [];
  if (given.every((value) => Number.isFinite(Number(value)))) return [...given.sort((a, b) => +a - +b), ...last];
  if (given.every((value) => /^\d{4}-\d\d(-\d\d)?$/.test(value))) return [...given.sort(), ...last];
  return undefined;
}

/** How many values an axis with no order names. */
export function named() {
  return clamp(Math.round(state.top ?? usuallyNamed), 1, mostNamed);
}

/** @param {Attribute} attribute */
export function namedOn(attribute) {
  const { length } = attribute.values;
  return length <= mostNamed && sequenceOf(attribute) ? length : named();
}

/**
 * The height of a dataset's chart, which no selection changes.
 * @param {import("../api.js").Dataset} dataset
 */
export function chartHeight(dataset) {
  const rows = axisOrder(dataset, state.by, []).map((axis) => Math.min(axis.values.length, namedOn(axis) + 1));
  return Math.max(leastHeight, ...rows.filter((count) => count > usuallyNamed + 1).map((count) => count * rowHeight));
}
