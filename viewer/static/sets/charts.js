// The charts of the selections, one above another, under the headings that they share.

import { html, svg } from "../dom.js";
import { chosen, fromURL, phrases, toggled, toURL } from "../filter.js";
import { clamp, full, percent } from "../numbers.js";
import { state, update } from "../state.js";
import { rangeWords } from "../time/range.js";
import { axisHeading, columnHeading } from "./headings.js";
import { placeBands } from "./layout.js";
import { lastAxis, sortBands } from "./model.js";
import { barWidth, drawParallel, labelRoom } from "./parallel.js";
import { drawStatistics, ruler } from "./statistics.js";
import { listValues } from "./values.js";

/**
 * @typedef {import("./model.js").Band} Band
 * @typedef {import("./sets.js").Loaded} Loaded
 * @typedef {import("./sets.js").Selection} Selection
 */

const height = 172;
const leastGap = 170;
const [leastColumn, widestColumn] = [180, 260];
const grey = "#8a8f98";

/**
 * @param {Loaded} loaded
 * @param {string[]} measures
 */
function sortRows({ model, stats }, measures) {
  const key = state.sort.replace(/^-/, "");
  const column = stats[measures.findIndex((measure) => key === `measure:${measure}`)];
  if (!column && key !== "name" && key !== "count") return;
  const keyOf = (/** @type {Band} */ { label, count }) => {
    if (!column) return key === "name" ? label : count;
    return column.groups.find(({ value }) => value === label)?.[state.mark === "mean" ? "mean" : "median"];
  };
  sortBands(lastAxis(model), keyOf, key !== state.sort);
}

/**
 * @param {import("../api.js").Dataset} dataset
 * @param {string[]} names of the axes
 * @param {Loaded[]} loaded
 * @param {Map<string, string>} colors
 * @param {number} room the width to fill; what does not fit scrolls
 */
export function drawCharts(dataset, names, loaded, colors, room) {
  const { measures } = dataset;
  const means = state.mark === "mean";
  const gaps = names.length - 1;
  const first = gaps ? labelRoom : 40;
  const after = labelRoom + 24;
  const spare = room - first - after - 8;
  const columnWidth = clamp(Math.floor((spare - gaps * leastGap) / (measures.length || 1)), leastColumn, widestColumn);
  const gap = gaps && Math.max(leastGap, (spare - measures.length * columnWidth) / gaps);
  const xs = names.map((_, a) => Math.floor(first + a * gap));
  const columnAt = (/** @type {number} */ m) => xs[gaps] + after + m * columnWidth;
  const width = columnAt(measures.length);
  // The selections share their numeric axes, so that they can be compared by eye.
  const rulers = measures.map((_, m) =>
    ruler(
      loaded.flatMap((one) => groupsShown(one, m)),
      means,
    ),
  );

  const headings = html(
    "div",
    { class: "headings", "--width": `${width}px` },
    ...names.map((_, a) => axisHeading(names, a, xs[a] + barWidth / 2)),
    columnHeading("count", "count", xs[gaps] + 96),
    ...measures.map((measure, m) => {
      const remark = means ? "mean" : `median${rulers[m].log ? ", log scale" : ""}`;
      return columnHeading(`measure:${measure}`, measure, columnAt(m) - 6, { remark, width: columnWidth });
    }),
  );
  const figures = loaded.map((one) => {
    sortRows(one, measures);
    const { selection, model, stats } = one;
    const colorOf = (/** @type {Band} */ band) => (!band.other && colors.get(band.label)) || grey;
    const chart = {
      id: selection.key,
      model,
      spans: placeBands(model, height),
      xs,
      colorOf,
      choose: chooser(dataset, selection),
    };
    const columns = measures.map((measure, m) => {
      const place = { left: columnAt(m), width: columnWidth, height };
      return drawStatistics(chart, { measure, stats: stats[m], ruler: rulers[m], means }, place);
    });
    const picture = svg("svg", { width, height: height + 16 }, ...drawParallel(chart), ...columns);
    const attributes = { class: selection.key === "filter" ? "current" : "pinned", "--width": `${width}px` };
    return html("figure", attributes, caption(dataset, one, loaded.length > 1), picture);
  });
  return [headings, ...figures];
}

/**
 * @param {Loaded} loaded
 * @param {number} m the index of a measure
 */
function groupsShown({ model, stats }, m) {
  const rows = lastAxis(model).bands.filter(({ other }) => !other);
  return stats[m].groups.filter(({ value }) => rows.some(({ label }) => label === value));
}

/**
 * @param {import("../api.js").Dataset} dataset
 * @param {Selection} selection
 * @returns {import("./parallel.js").Chart["choose"]}
 */
function chooser({ attributes }, { key }) {
  const excludeKey = key === "filter" ? "exclude" : "pinexclude";
  const present = () => fromURL(state[key], state[excludeKey], attributes);
  return (axis, band) => {
    const toggle = (/** @type {string} */ value) => {
      const { filter, exclude } = toURL(toggled(present(), axis.attribute, value), attributes);
      update({ [key]: filter, [excludeKey]: exclude });
    };
    if (band.other) listValues(axis, band.values, () => chosen(present(), axis.attribute), toggle);
    else toggle(band.label);
  };
}

/**
 * @param {import("../api.js").Dataset} dataset
 * @param {Loaded} loaded
 * @param {boolean} comparing
 */
function caption(dataset, { selection, model }, comparing) {
  const parts = phrases(selection.filter, dataset.attributes).map(({ text }) => text);
  if (selection.time) parts.unshift(rangeWords(selection.time, dataset));
  if (selection.box) parts.unshift("in the rectangle");
  return html(
    "figcaption",
    {},
    comparing && html("b", {}, selection.key === "filter" ? "Now" : "Pinned"),
    html("strong", {}, full(model.total)),
    parts.length ? `${percent(model.total / dataset.total)} of all · ${parts.join(" · ")}` : "in all",
  );
}
