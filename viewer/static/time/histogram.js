// The picture of the timeline: its bars, and the dates under them.

import { axisTicks } from "../axis.js";
import { svg } from "../dom.js";

/**
 * @typedef {import("./bars.js").Bar} Bar
 * @typedef {import("./range.js").Range} Range
 */

// The style sheet has the same height.
const barsHeight = 40;
const leastTickGap = 70;
const letter = 6.5;

/**
 * Where a time lies along the bars, from 0 to 1.
 * @param {Bar[]} bars
 * @param {number} time
 */
export function placeOf(bars, time) {
  return (time - bars[0].start) / (bars[bars.length - 1].end - bars[0].start);
}

/**
 * The bar at a place from 0 to 1. Before the first it is -1, and after the last it is their number.
 * @param {Bar[]} bars
 * @param {number} place
 */
export function barAt(bars, place) {
  return place >= 1 ? bars.length : bars.findLastIndex(({ start }) => placeOf(bars, start) <= place);
}

/**
 * @param {Bar[]} bars
 * @param {number} width
 * @param {(bar: Bar) => string} classOf
 */
export function drawHistogram(bars, width, classOf) {
  const x = (/** @type {number} */ time) => Math.round(placeOf(bars, time) * width);
  const most = Math.max(...bars.map(({ count }) => count));
  const gap = width / bars.length > 12 ? 2 : 1;
  const columns = bars.map((bar) => {
    const height = bar.count && Math.max((barsHeight - 3) * (bar.count / most), 1.5);
    const across = Math.max(x(bar.end) - x(bar.start) - gap, 1);
    return svg("rect", {
      class: classOf(bar),
      x: x(bar.start) + gap / 2,
      y: barsHeight - height,
      width: across,
      height,
    });
  });

  const seconds = [bars[0].start / 1000, bars[bars.length - 1].end / 1000];
  const dates = axisTicks("time", seconds[0], seconds[1], width / leastTickGap)
    .map(({ value, label }) => ({ at: x(value * 1000), label }))
    .filter(({ at, label }, i, all) => at + label.length * letter < (all[i + 1]?.at ?? width))
    .flatMap(({ at, label }) => [
      svg("path", { d: `M${at + 0.5} ${barsHeight}v14` }),
      svg("text", { x: at + 4, y: barsHeight + 14 }, label),
    ]);
  return [...columns, svg("path", { d: `M0 ${barsHeight + 0.5}H${width}` }), ...dates];
}
