// The panel of sets and statistics: a chart for the present selection, under one for the pinned selection if any.

import { datasetPath, getJSON, layerPath } from "../api.js";
import { byId, fill, watcher } from "../dom.js";
import { toURL } from "../filter.js";
import { state, update } from "../state.js";
import { hideTip } from "../tip.js";
import { drawCharts } from "./charts.js";
import { buildModel } from "./model.js";

/**
 * @typedef {import("../scene.js").Scene} Scene
 * @typedef {import("../api.js").Attribute} Attribute
 * @typedef {import("../state.js").Selection & {key: "filter" | "pinfilter"}} Selection key is where its filter is kept
 * @typedef {Awaited<ReturnType<typeof load>>} Loaded
 */

const charts = byId("charts");
const mark = byId("mark", HTMLSelectElement);
const compare = byId("compare");
const changed = watcher();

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
  const selections = [{ box: state.box, filter: scene.filter, time: scene.time, key: "filter" }];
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
  fill(charts, ...drawCharts(dataset, names, loaded, colors, charts.clientWidth));
}

/**
 * The colour of each value on the map. A style that sums its classes has none, so the first style lends its own.
 * @param {Scene} scene
 * @param {Attribute} attribute
 */
async function colorsOf({ catalog, dataset, legend, classes }, attribute) {
  /** @type {import("../api.js").Class[]} */
  const source = legend.summed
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
  const path = datasetPath(dataset);
  const by = attributes.at(-1)?.name;
  const within = { bbox: selection.box?.join(), time: selection.time };
  const terms = toURL(selection.filter, dataset.attributes);
  /** @type {[import("../api.js").Counts, ...import("../api.js").Stats[]]} */
  const [counts, ...stats] = await Promise.all([
    getJSON(`${path}/counts`, within),
    ...dataset.measures.map((measure) => getJSON(`${path}/stats`, { by, measure, ...within, ...terms })),
  ]);
  return { selection, stats, model: buildModel(counts, attributes, selection.filter) };
}

mark.addEventListener("change", () => update({ mark: mark.value }, "replace"));
compare.addEventListener("click", () =>
  update(
    state.pin
      ? { pin: "", pinbox: undefined, pinfilter: [], pinexclude: [], pintime: "" }
      : { pin: "1", pinbox: state.box, pinfilter: state.filter, pinexclude: state.exclude, pintime: state.time },
  ),
);
