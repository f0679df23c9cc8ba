// The charts of the selections, one above another, under the headings of their dataset.

import { badge, selectionWords } from "../compare/pin.js";
import { html, svg } from "../dom.js";
import { chosen, fromURL, toggled, toURL } from "../filter.js";
import { clamp, full, percent } from "../numbers.js";
import { state, update } from "../state.js";
import { chartHeight } from "./axes.js";
import { axisHeading, columnHeading } from "./headings.js";
import { placeBands } from "./layout.js";
import { lastAxis } from "./model.js";
import { barWidth, drawParallel, labelRoom } from "./parallel.js";
import { drawStatistics, marked, ruler } from "./statistics.js";
import { listValues } from "./values.js";

/**
 * @typedef {import("./model.js").Band} Band
 * @typedef {import("./sets.js").Loaded} Loaded
 * @typedef {import("./sets.js").Selection} Selection
 */

const leastGap = 170;
const [leastColumn, widestColumn] = [180, 260];
const grey = "#8a8f98";

/**
 * @param {Loaded[]} loaded
 * @param {number} room the width to fill; what does not fit scrolls
 */
export function drawCharts(loaded, room) {
  const means = state.mark === "mean";
  const present = loaded[loaded.length - 1].selection.dataset;
  return loaded.flatMap((one, i) => {
    const { selection, model, stats, colors, angles } = one;
    const { dataset } = selection;
    const { xs, columnAt, columnWidth } = placeColumns(model.axes.length, dataset.measures.length, room);
    const width = columnAt(dataset.measures.length);
    const height = chartHeight(dataset);
    // The selections share the numeric axis of a measure, so that they can be compared by eye.
    const rulers = dataset.measures.map((measure) => ruler(groupsShown(loaded, measure, means), means));

    /** @type {import("./headings.js").Row} */
    const row = {
      names: model.axes.map(({ attribute }) => attribute.name),
      byKey: dataset === present ? "by" : "pinby",
    };
    const headings = html(
      "div",
      { class: "headings", "--width": `${width}px` },
      ...xs.map((x, a) => axisHeading(row, a, x + barWidth / 2)),
      columnHeading("count", "count", xs[xs.length - 1] + 96),
      ...dataset.measures.map((measure, m) => {
        const remark = means ? "mean" : `median${rulers[m].log ? ", log scale" : ""}`;
        return columnHeading(`measure:${measure}`, measure, columnAt(m) - 6, { remark, width: columnWidth });
      }),
    );

    const chart = {
      id: selection.key,
      model,
      spans: placeBands(model, height),
      xs,
      colorOf: (/** @type {Band} */ band) => (!band.other && colors.get(band.label)) || grey,
      angles,
      choose: chooser(dataset, selection),
    };
    const columns = dataset.measures.map((measure, m) => {
      const place = { left: columnAt(m), width: columnWidth, height };
      return drawStatistics(chart, { measure, stats: stats[m], ruler: rulers[m], means }, place);
    });
    const picture = svg("svg", { width, height: height + 16 }, ...drawParallel(chart), ...columns);
    const attributes = { class: sideOf(selection), "--width": `${width}px` };
    const figure = html("figure", attributes, caption(one, loaded[1 - i]), picture);
    return loaded[i - 1]?.selection.dataset === dataset ? [figure] : [headings, figure];
  });
}

/** @param {Selection} selection */
function sideOf({ key }) {
  return key === "filter" ? "current" : "pinned";
}

/**
 * Where so many axes and so many columns of statistics go, across the page.
 * @param {number} axes
 * @param {number} measures
 * @param {number} room
 */
function placeColumns(axes, measures, room) {
  const gaps = axes - 1;
  const first = gaps ? labelRoom : 40;
  const after = labelRoom + 24;
  const spare = room - first - after - 8;
  const columnWidth = clamp(Math.floor((spare - gaps * leastGap) / (measures || 1)), leastColumn, widestColumn);
  const gap = gaps && Math.max(leastGap, (spare - measures * columnWidth) / gaps);
  const xs = Array.from({ length: axes }, (_, a) => Math.floor(first + a * gap));
  return { xs, columnWidth, columnAt: (/** @type {number} */ m) => xs[gaps] + after + m * columnWidth };
}

/**
 * @param {Loaded[]} loaded
 * @param {string} measure
 * @param {boolean} means
 */
function groupsShown(loaded, measure, means) {
  return loaded.flatMap(({ selection, model, stats }) => {
    const column = stats[selection.dataset.measures.indexOf(measure)];
    const rows = lastAxis(model).bands.filter(({ other }) => !other);
    return column ? marked(column, means).filter(({ value }) => rows.some(({ label }) => label === value)) : [];
  });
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
 * @param {Loaded} loaded
 * @param {Loaded | undefined} other what it is compared with
 */
function caption({ selection, model }, other) {
  const { dataset, box } = selection;
  const parts = [...(box ? ["in the rectangle"] : []), ...selectionWords(selection, dataset)];
  const whole = other && other.selection.dataset !== dataset ? dataset.name : "all";
  return html(
    "figcaption",
    {},
    other && badge(sideOf(selection)),
    html("strong", {}, full(model.total)),
    parts.length ? `${percent(model.total / dataset.total)} of ${whole} · ${parts.join(" · ")}` : `in ${whole}`,
  );
}
