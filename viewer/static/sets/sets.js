// The panel of sets and statistics: a chart for the present selection, under one for the pinned selection if any.

import { datasetPath, getJSON } from "../api.js";
import { byId, fill, watcher } from "../dom.js";
import { toURL } from "../filter.js";
import { state, update } from "../state.js";
import { hideTip } from "../tip.js";
import { axisOrder, named, namedOn, usuallyNamed } from "./axes.js";
import { drawCharts } from "./charts.js";
import { restorer } from "./headings.js";
import { anglesOf, colorsOf } from "./looks.js";
import { buildModel } from "./model.js";
import { marked } from "./statistics.js";

/**
 * @typedef {import("../api.js").Dataset} Dataset
 * @typedef {import("../api.js").Stats} Stats
 * @typedef {import("../state.js").Selection & {dataset: Dataset, key: "filter" | "pinfilter"}} Selection
 *   key is where its filter is kept
 * @typedef {Awaited<ReturnType<typeof load>>} Loaded
 */

const charts = byId("charts");
const mark = byId("mark", HTMLSelectElement);
const top = byId("top", HTMLInputElement);
const changed = watcher();

/**
 * @param {import("../scene.js").Scene} scene
 * @param {() => boolean} current
 */
export async function showSets(scene, current) {
  if (byId("sets").hidden) return;
  const { dataset, filter, time, pinned, beside } = scene;
  const loading = [load({ dataset, box: state.box, filter, time, key: "filter" }, scene)];
  if (pinned?.dataset.attributes.length) loading.unshift(load({ ...pinned, key: "pinfilter" }, beside ?? scene));
  const loaded = await Promise.all(loading);
  const inputs = loaded.map(({ selection: { dataset, box, filter, time }, names, colors, angles }) => [
    [dataset.name, dataset.id, box, filter, time],
    [names, ...colors, ...angles],
  ]);
  if (!current() || !changed(inputs, state.sort, state.mark, named(), charts.clientWidth)) return;

  const sampled = loaded.some(({ stats }) => stats.some((column) => column.sampled));
  const hint = "Click a value to filter the map, or select a rectangle on it.";
  fill(byId("sets-note"), sampled ? "Counts are exact. Statistics are estimates, from a sample." : hint);
  mark.hidden = !loaded.some(({ stats }) => stats.length);
  mark.value = state.mark === "mean" ? "mean" : "";
  top.valueAsNumber = named();
  const axes = loaded.flatMap(({ model }) => model.axes.map(({ attribute }) => attribute));
  byId("top-label").hidden = state.top === undefined && axes.every((axis) => axis.values.length <= namedOn(axis));
  const removed = new Set(loaded.flatMap((one) => one.removed.map(({ name }) => name)));
  const shown = [...new Set(loaded.toReversed().flatMap(({ names }) => names))].filter((name) => !removed.has(name));
  fill(byId("removed"), ...[...removed].map((name) => restorer(name, shown)));
  hideTip();
  fill(charts, ...drawCharts(loaded, charts.clientWidth));
}

/**
 * @param {Selection} selection
 * @param {import("../scene.js").Layer} layer the map that the ribbons are to match
 */
async function load(selection, layer) {
  const { dataset, filter } = selection;
  const first = layer.attribute ?? dataset.attributes[0];
  const attributes = axisOrder(dataset, first.name, state.axis.length ? state.axis : [layer.legend.texture?.by]);
  const removed = dataset.attributes.filter((attribute) => !attributes.includes(attribute));
  const names = attributes.map(({ name }) => name);

  const path = datasetPath(dataset);
  const within = { bbox: selection.box?.join(), time: selection.time };
  const rows = { by: names.at(-1), ...within, ...toURL(filter, dataset.attributes) };
  /** @type {[Map<string, string>, import("../api.js").Counts, ...Stats[]]} */
  const [colors, counts, ...stats] = await Promise.all([
    colorsOf(layer, first),
    getJSON(`${path}/counts`, within),
    ...dataset.measures.map((measure) => getJSON(`${path}/stats`, { measure, ...rows })),
  ]);
  const model = buildModel(counts, attributes, removed, filter, rankingOf(dataset, stats));
  return { selection, names, removed, stats, model, colors, angles: anglesOf(layer, attributes[1]) };
}

/**
 * What `state.sort` asks for, if the dataset has it.
 * @param {Dataset} dataset
 * @param {Stats[]} stats of each measure
 * @returns {import("./model.js").Ranking | undefined}
 */
function rankingOf({ measures }, stats) {
  const key = state.sort.replace(/^-/, "");
  const reversed = key !== state.sort;
  if (key === "name") return { keyOf: (value) => value, reversed };
  if (key === "count") return { keyOf: (_, count) => count || undefined, reversed };
  const column = stats[measures.findIndex((measure) => key === `measure:${measure}`)];
  if (!column) return undefined;
  const means = state.mark === "mean";
  const figures = new Map(marked(column, means).map((group) => [group.value, means ? group.mean : group.median]));
  return { keyOf: (value) => figures.get(value), reversed };
}

mark.addEventListener("change", () => update({ mark: mark.value }, "replace"));
top.addEventListener("change", () => {
  if (top.reportValidity())
    update({ top: top.valueAsNumber === usuallyNamed ? undefined : top.valueAsNumber }, "replace");
});
