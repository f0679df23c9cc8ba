// The panel of sets and statistics: a chart for the present selection, under one for the pinned selection if any.

import { datasetPath, getJSON, layerPath } from "../api.js";
import { byId, fill, html, svg, watcher } from "../dom.js";
import { chosen, phrases, toggled } from "../filter.js";
import { full, percent } from "../numbers.js";
import { state, update } from "../state.js";
import { hideTip } from "../tip.js";
import { axisHeading, columnHeading } from "./headings.js";
import { placeBands } from "./layout.js";
import { buildModel, sortBands } from "./model.js";
import { barWidth, drawParallel, labelRoom } from "./parallel.js";
import { drawStatistics, ruler } from "./statistics.js";
import { listValues } from "./values.js";

/**
 * @typedef {import("../scene.js").Scene} Scene
 * @typedef {import("../api.js").Attribute} Attribute
 * @typedef {import("./model.js").Band} Band
 * @typedef {import("../state.js").Selection & {key: "filter" | "pinfilter"}} Selection key is where its filter is kept
 * @typedef {Awaited<ReturnType<typeof load>>} Loaded
 */

const charts = byId("charts");
const mark = byId("mark", HTMLSelectElement);
const compare = byId("compare");
const changed = watcher();
const height = 172;
const leastGap = 170;
const columnWidth = 260;
const grey = "#8a8f98";

/**
 * @param {Scene} scene
 * @param {() => boolean} current
 */
export async function showSets(scene, current) {
  if (byId("sets").hidden) return;
  const { dataset, pinned } = scene;
  const rank = (/** @type {Attribute} */ { name }) =>
    name === scene.attribute?.name ? -1 : [...state.axis, name].indexOf(name);
  const attributes = dataset.attributes.toSorted((a, b) => rank(a) - rank(b));
  /** @type {Selection[]} */
  const selections = [{ box: state.box, filter: scene.filter, key: "filter" }];
  if (pinned) selections.unshift({ ...pinned, key: "pinfilter" });
  const [colors, ...loaded] = await Promise.all([
    colorsOf(scene, attributes[0]),
    ...selections.map((selection) => load(dataset, attributes, selection)),
  ]);
  const names = attributes.map(({ name }) => name);
  const inputs = [dataset.name, dataset.id, names, selections, [...colors], state.sort, state.mark, charts.clientWidth];
  if (!current() || !changed(inputs)) return;

  const sampled = loaded.some(({ stats }) => stats.some((column) => column.sampled));
  const hint = "Click a value to filter the map, or select a rectangle on it.";
  fill(byId("sets-note"), sampled ? "Counts are exact. Statistics are estimates, from a sample." : hint);
  mark.hidden = !dataset.measures.length;
  mark.value = state.mark === "mean" ? "mean" : "";
  fill(compare, pinned ? "Stop comparing" : "Pin to compare");
  hideTip();
  fill(charts, ...draw(dataset, names, loaded, colors));
}

/**
 * The colour of each value on the map. A style that sums its classes has none, so the first style lends its own.
 * @param {Scene} scene
 * @param {Attribute} attribute
 */
async function colorsOf({ catalog, dataset, legend, classes }, attribute) {
  /** @type {import("../api.js").Class[]} */
  const source =
    legend.mix === "total"
      ? (await getJSON(`${layerPath(dataset, catalog.styles[0].name)}/legend.json`, { by: attribute.name })).classes
      : classes;
  return new Map(source.flatMap(({ values, color }) => values.map((value) => [value, color])));
}

/**
 * @param {import("../api.js").Dataset} dataset
 * @param {Attribute[]} attributes
 * @param {Selection} selection
 */
async function load(dataset, attributes, selection) {
  const [path, bbox, by] = [datasetPath(dataset), selection.box?.join(), attributes.at(-1)?.name];
  /** @type {[import("../api.js").Counts, ...import("../api.js").Stats[]]} */
  const [counts, ...stats] = await Promise.all([
    getJSON(`${path}/counts`, { bbox }),
    ...dataset.measures.map((measure) => getJSON(`${path}/stats`, { by, measure, bbox, filter: selection.filter })),
  ]);
  return { selection, stats, model: buildModel(counts, attributes, selection.filter) };
}

/** @param {Loaded} loaded */
function sortRows({ model, stats }, /** @type {string[]} */ measures) {
  const key = state.sort.replace(/^-/, "");
  const column = stats[measures.findIndex((measure) => key === `measure:${measure}`)];
  if (!column && key !== "name" && key !== "count") return;
  const keyOf = (/** @type {Band} */ { label, count }) => {
    if (!column) return key === "name" ? label : count;
    return column.groups.find(({ value }) => value === label)?.[state.mark === "mean" ? "mean" : "median"];
  };
  sortBands(model.axes[model.axes.length - 1], keyOf, key !== state.sort);
}

/**
 * @param {import("../api.js").Dataset} dataset
 * @param {string[]} names of the axes
 * @param {Loaded[]} loaded
 * @param {Map<string, string>} colors
 */
function draw(dataset, names, loaded, colors) {
  const { measures } = dataset;
  const means = state.mark === "mean";
  const gaps = names.length - 1;
  const first = gaps ? labelRoom : 40;
  const after = labelRoom + 24;
  const gap =
    gaps && Math.max(leastGap, (charts.clientWidth - first - after - measures.length * columnWidth - 8) / gaps);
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
      return columnHeading(`measure:${measure}`, measure, columnAt(m) - 6, remark);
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
      choose: chooser(selection),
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
  const rows = model.axes[model.axes.length - 1].bands.filter(({ other }) => !other);
  return stats[m].groups.filter(({ value }) => rows.some(({ label }) => label === value));
}

/**
 * @param {Selection} selection
 * @returns {import("./parallel.js").Chart["choose"]}
 */
function chooser({ key }) {
  return (axis, band) => {
    const toggle = (/** @type {string} */ value) => update({ [key]: toggled(state[key], axis.attribute, value) });
    if (band.other) listValues(axis, band.values, () => chosen(state[key], axis.attribute), toggle);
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
  if (selection.box) parts.unshift("in the rectangle");
  return html(
    "figcaption",
    {},
    comparing && html("b", {}, selection.key === "filter" ? "Now" : "Pinned"),
    html("strong", {}, full(model.total)),
    parts.length ? `${percent(model.total / dataset.total)} of all · ${parts.join(" · ")}` : "in all",
  );
}

mark.addEventListener("change", () => update({ mark: mark.value }, "replace"));
compare.addEventListener("click", () =>
  update(
    state.pin
      ? { pin: "", pinbox: undefined, pinfilter: [] }
      : { pin: "1", pinbox: state.box, pinfilter: state.filter },
  ),
);
