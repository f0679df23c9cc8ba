// A statistics column: for each value of the last axis, a box plot or a mean bar over its mix of first-axis colours.

import { svg } from "../dom.js";
import { full, short, sum, ticks } from "../numbers.js";
import { detailed } from "../tip.js";
import { lastAxis } from "./model.js";

/**
 * @typedef {import("../api.js").Group} Group
 * @typedef {import("../api.js").Average} Average
 * @typedef {{at: (value: number) => number, ticks: {value: number, label: string}[], log: boolean}} Ruler
 */

const rowHeight = 14;
// Room to the right of the plot for the median or the mean.
const figureRoom = 52;

/**
 * The groups that have a mark. A mean is known even of a group that the sample misses.
 * @param {import("../api.js").Stats} stats
 * @param {boolean} means
 * @returns {Average[]}
 */
export function marked({ groups, unsampled = [] }, means) {
  return means ? [...groups, ...unsampled] : groups;
}

/**
 * A numeric axis from 0 to 1. It is logarithmic if a few large values would squeeze every box into a line.
 * @param {Average[]} shown all that it must hold
 * @param {boolean} means
 * @returns {Ruler}
 */
export function ruler(shown, means) {
  const groups = /** @type {Group[]} */ (shown); // Only means are drawn without quartiles.
  const ends = means ? [0, ...groups.map(({ mean }) => mean)] : groups.flatMap(({ min, max }) => [min, max]);
  const [lo, hi] = [Math.min(...ends), Math.max(...ends)];
  const typical = groups.map(({ q3 }) => q3).sort((a, b) => a - b)[groups.length >> 1];
  if (means || !(lo >= 0 && hi >= 100 && hi - lo > 30 * (typical - lo))) {
    return { at: (value) => (hi > lo ? (value - lo) / (hi - lo) : 0.5), ticks: ticks(lo, hi, 4), log: false };
  }
  const powers = Array.from({ length: Math.floor(Math.log10(hi)) }, (_, i) => 10 ** (i + 1)).filter((v) => v >= lo);
  return {
    at: (value) => (Math.log1p(value) - Math.log1p(lo)) / (Math.log1p(hi) - Math.log1p(lo)),
    ticks: powers
      .filter((_, i) => i % Math.ceil(powers.length / 4) === 0)
      .map((value) => ({ value, label: short(value) })),
    log: true,
  };
}

/**
 * @param {import("./parallel.js").Chart} chart
 * @param {{measure: string, stats: import("../api.js").Stats, ruler: Ruler, means: boolean}} column
 * @param {{left: number, width: number, height: number}} place
 */
export function drawStatistics(chart, { measure, stats, ruler, means }, { left, width, height }) {
  const plot = width - figureRoom;
  const x = (/** @type {number} */ value) => left + ruler.at(value) * plot;
  const grid = ruler.ticks.flatMap(({ value, label }) => [
    svg("path", { class: "rule", d: `M${x(value)} 0V${height}` }),
    svg("text", { class: "tick", x: x(value), y: height + 12 }, label),
  ]);
  const groups = /** @type {Group[]} */ (marked(stats, means));
  const rows = lastAxis(chart.model).bands.map((band) => {
    const { top, size } = /** @type {import("./layout.js").Span} */ (chart.spans.get(band));
    const y = top + size / 2;
    const background = mixOf(chart, band, left, y - rowHeight / 2, plot);
    const group = band.other ? undefined : groups.find(({ value }) => value === band.label);
    if (!group) return svg("g", {}, ...background);
    const figure = means ? group.mean : group.median;
    const label = `${band.label}: ${means ? "mean" : "median"} ${measure} ${full(figure)}`;
    return svg(
      "g",
      {
        class: "statistic",
        role: "img",
        tabindex: 0,
        "aria-label": label,
        ...detailed(() => details(measure, group, stats)),
      },
      svg("rect", { class: "target", x: left, y: y - rowHeight / 2, width, height: rowHeight }),
      ...background,
      ...(means ? meanBar(group, x, y) : boxPlot(group, x, y)),
      svg("text", { x: left + plot + 8, y: y + 4 }, short(figure)),
    );
  });
  return svg("g", { class: "column" }, ...grid, ...rows);
}

/**
 * @param {import("./parallel.js").Chart} chart
 * @param {import("./model.js").Band} row
 * @param {number} left
 * @param {number} y
 * @param {number} plot its width
 */
function mixOf({ model, colorOf }, row, left, y, plot) {
  const paths = model.paths.filter(({ bands }) => bands.at(-1) === row);
  let x = left;
  return model.axes[0].bands.flatMap((band) => {
    const count = sum(paths.filter(({ bands }) => bands[0] === band).map(({ count }) => count));
    if (!count) return [];
    const width = (plot * count) / row.count;
    x += width;
    return [svg("rect", { class: "mix", x: x - width, y, width, height: rowHeight, fill: colorOf(band) })];
  });
}

/** @typedef {(group: Group, x: (value: number) => number, y: number) => SVGElement[]} Mark */

/** @type {Mark} */
const boxPlot = ({ min, q1, median, q3, max }, x, y) => [
  svg("path", { class: "whisker", d: `M${x(min)} ${y - 3}v6m0-3H${x(max)}m0-3v6` }),
  svg("rect", { class: "box", x: x(q1), y: y - 4.5, width: Math.max(x(q3) - x(q1), 1), height: 9 }),
  svg("path", { class: "median", d: `M${x(median)} ${y - 4.5}v9` }),
];

/** @type {Mark} */
const meanBar = ({ mean }, x, y) => [
  svg("rect", { class: "mean", x: Math.min(x(0), x(mean)), y: y - 3, width: Math.abs(x(mean) - x(0)), height: 6 }),
];

/**
 * @param {string} measure
 * @param {Group} group
 * @param {import("../api.js").Stats} stats
 */
function details(measure, { value, count, mean, min, q1, median, q3, max }, { sampled }) {
  const figures = {
    Maximum: max,
    "Upper quartile": q3,
    Median: median,
    "Lower quartile": q1,
    Minimum: min,
    Mean: mean,
    Values: count,
  };
  return {
    title: value,
    note: sampled ? `${measure}, estimated from a sample` : measure,
    rows: Object.entries(figures)
      .filter(([, figure]) => figure !== undefined)
      .map(([label, figure]) => ({ label, value: full(figure) })),
  };
}
