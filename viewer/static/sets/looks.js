// The colours and the textures that the ribbons share with the map.

import { datasetPath, getJSON, layerPath } from "../api.js";

/**
 * @typedef {import("../scene.js").Layer} Layer
 * @typedef {import("../api.js").Attribute} Attribute
 */

/**
 * Whether the map shows the mean of the measure that its attribute is a cut of.
 * @param {Layer} layer
 */
export function showsOwnMean({ legend, attribute }) {
  return Boolean(attribute) && legend.value?.name === `mean:${attribute?.name}`;
}

/**
 * The colour of each value on the map. A style that sums its classes has none, so the first style lends its own.
 * @param {Layer} layer
 * @param {Attribute} attribute
 * @returns {Promise<Map<string, string>>}
 */
export async function colorsOf(layer, attribute) {
  const { catalog, dataset, legend, classes } = layer;
  if (showsOwnMean(layer) && legend.scale) return meanColors(dataset, attribute, legend.scale, legend.classes[0]);
  /** @type {import("../api.js").Class[]} */
  const source = legend.summed
    ? (await getJSON(`${layerPath(dataset, catalog.styles[0].name)}/legend.json`, { by: attribute.name })).classes
    : classes;
  return new Map(source.flatMap(({ values, color }) => values.map((value) => [value, color])));
}

/**
 * Gives each range of a measure the colour that its mean has on the map's ramp.
 * @param {import("../api.js").Dataset} dataset
 * @param {Attribute} attribute
 * @param {import("../api.js").Scale} scale
 * @param {import("../api.js").Class} all
 */
async function meanColors(dataset, { name }, { stops }, { ramp = [] }) {
  /** @type {import("../api.js").Stats} */
  const { groups, unsampled = [] } = await getJSON(`${datasetPath(dataset)}/stats`, { by: name, measure: name });
  const nearest = (/** @type {number} */ mean) =>
    stops.reduce((best, stop, i) => (Math.abs(stop - mean) < Math.abs(stops[best] - mean) ? i : best), 0);
  return new Map([...groups, ...unsampled].map(({ value, mean }) => [value, ramp[nearest(mean)]]));
}

/**
 * The angle of each value's lines on the map, in degrees up from horizontal. It is empty if the map has none.
 * @param {Layer} layer
 * @param {Attribute | undefined} attribute
 * @returns {Map<string, number | undefined>}
 */
export function anglesOf({ legend: { texture } }, attribute) {
  const values = texture?.by === attribute?.name ? texture?.values : undefined;
  return new Map(values?.map(({ value, angle }) => [value, angle]));
}
