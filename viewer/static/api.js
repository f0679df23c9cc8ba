// The server's routes, and the shapes of their answers.

/**
 * @typedef {[west: number, south: number, east: number, north: number]} Box
 *
 * @typedef {object} Dataset
 * @property {string} name
 * @property {"EPSG:3857" | "plane"} crs
 * @property {number} maxzoom
 * @property {Box} focus
 * @property {Box} [extent]
 *
 * @typedef {object} Catalog
 * @property {Dataset[]} datasets
 * @property {{name: string, description: string}[]} styles
 *
 * @typedef {object} TileJSON
 * @property {string[]} tiles
 * @property {number} maxzoom
 * @property {string} [attribution]
 *
 * @typedef {object} Legend
 * @property {string} title
 * @property {{label: string, color: string, total: number, ramp?: string[]}[]} classes
 * @property {boolean} dark
 * @property {string} mix
 */

/**
 * Fetches JSON, and throws the server's own message if it refuses.
 * @param {string} path relative to the page
 */
export async function getJSON(path) {
  const response = await fetch(path);
  const body = await response.json();
  if (!response.ok) throw new Error(body.error);
  return body;
}

/**
 * @param {string} dataset
 * @param {string} style
 */
export function layerPath(dataset, style) {
  return `tiles/${encodeURIComponent(dataset)}/${encodeURIComponent(style)}`;
}
