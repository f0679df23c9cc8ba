// What the state means on this server: its names resolved, and the layer's TileJSON and legends fetched.

import { getJSON, layerPath, postStyle, withQuery } from "./api.js";
import { keeping, kept, known, valuesOf } from "./filter.js";
import { clamp } from "./numbers.js";
import { state } from "./state.js";

/**
 * @typedef {import("./api.js").Legend} Legend
 * @typedef {ReturnType<typeof resolve>} Subject
 * @typedef {Awaited<ReturnType<typeof loadScene>>} Scene
 */

/**
 * Checks the state's names against the catalog. A link may be older than the data, so what is gone is dropped.
 * @param {import("./api.js").Catalog} catalog
 */
export function resolve(catalog) {
  if (!catalog.datasets.length) throw new Error("The server has no datasets at present.");
  const dataset = catalog.datasets.find(({ name }) => name === state.dataset) ?? firstMap(catalog);
  return {
    catalog,
    dataset,
    style: catalog.styles.find(({ name }) => name === state.style) ?? catalog.styles[0],
    draft: catalog.edit ? state.draft : "",
    by: dataset.attributes.some(({ name }) => name === state.by) ? state.by : "",
    filter: known(state.filter, dataset.attributes),
    regions: catalog.regions.includes(state.regions) ? state.regions : "",
    names: state.names ? "1" : "",
    pinned: state.pin ? { box: state.pinbox, filter: known(state.pinfilter, dataset.attributes) } : undefined,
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
export function layerQuery({ by, filter, regions, names }) {
  return { by, filter, regions, names };
}

/**
 * @param {Subject} subject
 * @param {(maps: number) => import("./state.js").View} fitted the view of all the data, when there are so many maps
 */
export async function loadScene(subject, fitted) {
  const { dataset, style, draft, by, filter } = subject;
  const path = layerPath(dataset, draft ? await postStyle(draft) : style.name);
  const scale = devicePixelRatio > 1 ? 2 : undefined; // Leaflet then shows @2x tiles, which have their own legend.
  /** @type {(z: number, filter: string[]) => Promise<Legend>} */
  const legendAt = (z, filter) => getJSON(`${path}/legend.json`, { z, scale, ...layerQuery(subject), filter });

  const view = state.view ?? fitted(mapCount(await legendAt(fitted(1)[0], filter)));
  /** @type {[import("./api.js").TileJSON, Legend, Legend]} */
  const [tilejson, legend, unfiltered] = await Promise.all([
    getJSON(`${path}.json`, layerQuery(subject)),
    legendAt(view[0], filter),
    legendAt(view[0], []),
  ]);
  const attribute = colouredBy(dataset, unfiltered, by);
  let classes = unfiltered.classes;
  if (attribute && filter.length) {
    const byOthers = keeping(filter, attribute, []);
    const wider = byOthers.length ? await legendAt(view[0], byOthers) : unfiltered;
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
  };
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
