// The timeline's bars, and the runs of them that are brushed and played.

import { datasetPath, getJSON } from "../api.js";
import { toURL } from "../filter.js";
import { sum } from "../numbers.js";
import { readRange, readTime, writeRange } from "./range.js";

/**
 * @typedef {import("./range.js").Range & {count: number}} Bar
 * @typedef {{first: number, length: number}} Run some bars in a row
 * @typedef {import("../scene.js").Subject} Subject
 */

// The same on every screen, so that a link plays the same frames.
const mostBars = 96;

/**
 * @param {Subject} subject
 * @returns {Promise<Bar[]>}
 */
export async function loadBars({ dataset, filter, span }) {
  const query = { ...toURL(filter, dataset.attributes), time: span, bars: mostBars };
  /** @type {import("../api.js").Timeline} */
  const { bars } = await getJSON(`${datasetPath(dataset)}/timeline`, query);
  return bars.map(({ from, to, count }) => ({ start: readTime(from).start, end: readTime(to).end, count }));
}

/**
 * The bars that a range touches, if any.
 * @param {Bar[]} bars
 * @param {import("./range.js").Range | undefined} range
 * @returns {Run | undefined}
 */
export function runOf(bars, range) {
  const touched = bars.filter(({ start, end }) => range && start < range.end && range.start < end);
  return touched.length ? { first: bars.indexOf(touched[0]), length: touched.length } : undefined;
}

/**
 * A run's range, as the server reads it.
 * @param {Bar[]} bars
 * @param {Run} run
 */
export function textOf(bars, { first, length }) {
  return writeRange({ start: bars[first].start, end: bars[first + length - 1].end });
}

/**
 * @param {Bar[]} bars
 * @param {Run} run
 */
export function countOf(bars, { first, length }) {
  return sum(bars.slice(first, first + length).map(({ count }) => count));
}

/**
 * Two ranges of as many bars for a change to start with: the present range and the one before it (or after it, if
 * there is no room), or else the two halves of the timeline.
 * @param {Bar[]} bars
 * @param {Subject} subject
 */
export function comparedRanges(bars, { dataset, time }) {
  const { first = 0, length = bars.length } = runOf(bars, readRange(time, dataset)) ?? {};
  const other = [first - length, first + length].find((at) => at >= 0 && at + length <= bars.length);
  if (other !== undefined)
    return { time: textOf(bars, { first, length }), since: textOf(bars, { first: other, length }) };
  const half = Math.max(bars.length >> 1, 1);
  return {
    time: textOf(bars, { first: bars.length - half, length: half }),
    since: textOf(bars, { first: Math.max(bars.length - 2 * half, 0), length: half }),
  };
}
