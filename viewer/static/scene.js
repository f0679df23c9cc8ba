// What the state means on this server: its names resolved, and the layer's TileJSON and legends fetched.

import { getJSON, layerPath, postStyle, Refusal, withQuery } from "./api.js";
import { fromURL, keeping, kept, toURL, valuesOf } from "./filter.js";
import { clamp } from "./numbers.js";
import { axisOrder } from "./sets/axes.js";
import { sameSpace } from "./space.js";
import { state } from "./state.js";
import { hasTime } from "./time/range.js";
import { readValue } from "./value.js";

/**
 * @typedef {import("./api.js").Legend} Legend
 * @typedef {ReturnType<typeof resolve>} Subject
 * @typedef {Awaited<ReturnType<typeof loadScene>>} Layer
 * @typedef {Layer & {beside?: Layer}} Scene beside is the pinned selection, if it has a map of its own
 */

/**
 * Checks the state's names against the catalog. A link may be older than the data, so what is gone is dropped.
 * @param {import("./api.js").Catalog} catalog
 * @param {import("./state.js").State} asked
 */
export function resolve(catalog, asked = state) {
  const subject = resolveSelection(catalog, asked);
  const dataset = catalog.datasets.find(({ name }) => name === (asked.pindataset || subject.dataset.name));
  if (!asked.pin || !dataset) return { ...subject, pinned: undefined, maps: "" };

  const isOther = dataset !== subject.dataset;
  const pinned = resolveSelection(catalog, {
    ...asked,
    dataset: dataset.name,
    by: (isOther && asked.pinby) || asked.by,
    filter: asked.pinfilter,
    exclude: asked.pinexclude,
    time: asked.pintime,
    since: isOther ? "" : asked.since,
    hold: "",
  });
  const together = asked.maps === "together" && sameSpace(dataset, subject.dataset);
  const two = isOther || asked.maps === "together" || asked.maps === "apart";
  return { ...subject, pinned: { ...pinned, box: asked.pinbox }, maps: together ? "together" : two ? "apart" : "" };
}

/**
 * @param {import("./api.js").Catalog} catalog
 * @param {import("./state.js").State} asked
 */
function resolveSelection(catalog, asked) {
  if (!catalog.datasets.length) throw new Error("The server has no datasets at present.");
  const dataset = catalog.datasets.find(({ name }) => name === asked.dataset) ?? firstMap(catalog);
  const { attributes } = dataset;
  const ifTimed = (/** @type {string} */ range) => (hasTime(dataset) ? range : "");
  const time = ifTimed(asked.time);
  const since = time && (asked.value || "change") === "change" ? asked.since : "";
  const answerable = asked.value === "change" ? since : readValue(asked.value, dataset);
  return {
    catalog,
    dataset,
    style: catalog.styles.find(({ name }) => name === asked.style) ?? catalog.styles[0],
    draft: catalog.edit ? asked.draft : "",
    by: attributes.some(({ name }) => name === asked.by) ? asked.by : "",
    filter: fromURL(asked.filter, asked.exclude, attributes),
    value: answerable ? asked.value : "",
    time,
    since,
    hold: time && asked.hold,
    span: ifTimed(asked.span),
    regions: catalog.regions.includes(asked.regions) ? asked.regions : "",
    names: asked.names ? "1" : "",
    /** What the map draws as a pattern, if the axes overrule the style. It is known once the layer has loaded. */
    texture: "",
  };
}

/** @param {import("./api.js").Catalog} catalog */
function firstMap({ datasets }) {
  return datasets.find(({ extent }) => !extent) ?? datasets[0];
}

/**
 * The parameters that every route of a layer takes.
 * @param {Subject} subject
 */
export function layerQuery({ dataset, by, texture, filter, value, time, since, hold, regions, names }) {
  return { by, texture, ...toURL(filter, dataset.attributes), value, time, since, hold, regions, names };
}

/**
 * @param {string} path of a layer
 * @param {number} z
 * @param {import("./api.js").Params} query
 * @returns {Promise<Legend>}
 */
export function legendOf(path, z, query) {
  const scale = devicePixelRatio > 1 ? 2 : undefined; // Leaflet then shows @2x tiles, which have their own legend.
  return getJSON(`${path}/legend.json`, { z, scale, ...query });
}

/**
 * @param {Subject} asked
 * @param {(maps: number) => import("./state.js").View} fitted the view of all the data, when there are so many maps
 */
export async function loadScene(asked, fitted) {
  const subject = { ...asked };
  const { dataset, style, draft, by, filter } = subject;
  const path = layerPath(dataset, draft ? (await postStyle(draft)).name : style.name);
  /** @type {(z: number, changes?: Partial<Subject>) => Promise<Legend>} */
  const legendAt = (z, changes) => legendOf(path, z, layerQuery({ ...subject, ...changes }));

  const view = state.view ?? fitted(mapCount(await legendAt(fitted(1)[0])));
  if (state.axis.length || state.noaxis.length) subject.texture = secondAxis(subject, await legendAt(view[0]));
  /** @type {[import("./api.js").TileJSON, Legend, Legend | undefined]} */
  const [tilejson, legend, plain] = await Promise.all([
    getJSON(`${path}.json`, layerQuery(subject)),
    legendAt(view[0]),
    // The style as it is alone. That is refused if it has a value of its own which the dataset cannot answer so.
    legendAt(view[0], { filter: [], value: "", time: "", since: "", hold: "" }).catch(unlessRefused),
  ]);
  const unfiltered = plain && !plain.value ? plain : await legendAt(view[0], { filter: [] });
  const attribute = colouredBy(dataset, unfiltered, by);
  let classes = unfiltered.classes;
  if (attribute && filter.length) {
    const byOthers = keeping(filter, attribute, []);
    const wider = byOthers.length ? await legendAt(view[0], { filter: byOthers }) : unfiltered;
    classes = withRare(withRare(classes, wider.classes, new Set()), legend.classes, hidden(filter, attribute));
  }
  const frames = legend.frames ? legend.classes.length : 0;
  return {
    ...subject,
    path,
    view,
    tilejson,
    legend,
    frames,
    frame: clamp(Math.floor(state.frame ?? 0), 0, frames - 1),
    /** Every class of the style, hidden ones too. */
    classes,
    attribute,
    styleHasValue: !plain || Boolean(plain.value),
  };
}

/**
 * What a style's texture must show to follow the axes, or "" if it has none or does so already.
 * @param {Subject} subject
 * @param {Legend} legend of the style's own texture
 */
function secondAxis({ dataset, by }, legend) {
  const own = legend.texture?.by;
  const first = colouredBy(dataset, legend, by)?.name;
  if (!own || (legend.value && own === first)) return ""; // The value has taken the place of a first axis.
  const second = axisOrder(dataset, first, state.axis.length ? state.axis : [own])[1]?.name ?? "none";
  return second === own ? "" : second;
}

/**
 * Throws an error again, unless it is the server's answer to a question that makes no sense.
 * @param {Error} error
 */
function unlessRefused(error) {
  if (!(error instanceof Refusal && error.status === 400)) throw error;
  return undefined;
}

/**
 * The values that a filter hides.
 * @param {string[]} filter
 * @param {import("./api.js").Attribute} attribute
 */
function hidden(filter, attribute) {
  const pass = kept(filter, attribute);
  return new Set(valuesOf(attribute).filter((value) => !pass.has(value)));
}

/**
 * The key after a filter. If that has named rare values, in the colours of classes that are gone, the key is what is
 * drawn, and then the classes that a click can bring back.
 * @param {Legend["classes"]} before
 * @param {Legend["classes"]} drawn
 * @param {Set<string>} hiddenValues
 */
function withRare(before, drawn, hiddenValues) {
  /** @type {(classes: Legend["classes"], name: string) => boolean} */
  const has = (classes, name) => classes.some((entry) => entry.name === name);
  if (drawn.every(({ name }) => has(before, name))) return before;
  const gone = before
    .filter(({ name }) => !has(drawn, name))
    .map((entry) => ({ ...entry, values: entry.values.filter((value) => hiddenValues.has(value)) }));
  return [...drawn, ...gone.filter(({ values }) => values.length)];
}

/**
 * The server's figure of a scene, which moves if the style does.
 * @param {Scene} scene
 * @param {import("./api.js").Box} [box] to draw at the scene's zoom; by default the server fits the data
 */
export function figureOf(scene, box, format = scene.legend.frames === "animated" ? "gif" : "png") {
  const query = { ...layerQuery(scene), bbox: box?.join(), z: box && scene.view[0] };
  return { format, url: withQuery(`${scene.path}/figure.${format}`, query) };
}

/**
 * What the editor calls a draft's file.
 * @param {Subject} subject
 */
export function draftFile({ style }) {
  return `${style.name}-edited.json`;
}

/** @param {Legend} legend */
export function mapCount({ frames, classes }) {
  return frames === "sideBySide" ? Math.max(classes.length, 1) : 1;
}

/**
 * The attribute whose values a legend's classes add up. Its title is only a hint, since a style may reword it.
 * @param {import("./api.js").Dataset} dataset
 * @param {Legend} legend
 * @param {string} by
 * @returns {import("./api.js").Attribute | undefined}
 */
function colouredBy({ attributes }, { title, classes }, by) {
  const candidates = attributes.filter((attribute) => {
    const values = new Set(valuesOf(attribute));
    return classes.every((entry) => entry.values.every((value) => values.has(value)));
  });
  return candidates.find(({ name }) => name === (by || title)) ?? candidates[0];
}
