// The server's routes, and the shapes of their answers. Paths are relative to the page.

/**
 * @typedef {[west: number, south: number, east: number, north: number]} Box
 * @typedef {{name: string, ordered: boolean, values: {value: string, total: number}[]}} Attribute
 *
 * @typedef {object} Dataset
 * @property {string} name
 * @property {string} id changes with its contents
 * @property {number} maxzoom
 * @property {number} total
 * @property {string} [unit] of its numbers, if they are lengths
 * @property {Box} focus
 * @property {[number, number]} center
 * @property {Attribute[]} attributes
 * @property {string[]} measures
 * @property {string[]} [sums] the measures that have means and sums
 * @property {{column: string, unit: string, from?: string, to?: string}} [time] with no ends if no row has a time
 * @property {string} [attribution]
 * @property {Box} [extent] only on a plane
 * @property {{x: Axis, y: Axis}} [axes] only on a plane
 * @property {[string, string]} [columns] only on a plane
 *
 * @typedef {object} Catalog
 * @property {Dataset[]} datasets
 * @property {{name: string, description: string}[]} styles
 * @property {boolean} edit
 * @property {string[]} boundaries
 * @property {string[]} regions
 * @property {Record<string, string[]>} properties the numeric properties of each of the regions
 * @property {string} [opening] the fragment that the page opens with, if its URL has none
 *
 * @typedef {"linear" | "log" | "time" | "clock"} Axis
 * @typedef {{tiles: string[], maxzoom: number, center: number[], attribution?: string}} TileJSON
 *
 * @typedef {object} Class
 * @property {string} name
 * @property {string} label
 * @property {string} color
 * @property {string[]} values
 * @property {number} total
 * @property {number} [angle]
 * @property {string[]} [ramp]
 * @property {Scale} [scale] this and the next three are there if each class has a scale of its own
 * @property {Sizes} [sizes]
 * @property {Sample[]} [contours]
 * @property {Sample} [fill]
 *
 * @typedef {{value: number, label: string, size?: number, opacity?: number, marks?: Mark[]}} Sample
 * @typedef {{of: string, samples: Sample[]}} Sizes
 * @typedef {{box: number[], round?: boolean, hole?: number, slices: {end: number, color: string}[]}} Mark
 * @typedef {{label: string, position: number}} Tick
 * @typedef {{type: string, lo: number, hi: number, stops: number[], stepped: boolean, ticks: Tick[]}} Scale
 * @typedef {{value: string, angle?: number, opacity?: number}} Pattern
 * @typedef {{by: string, shows: string, pattern: string, values: Pattern[]}} Texture
 *
 * @typedef {object} Value
 * @property {string} name
 * @property {string} [low] what the low end of a diverging ramp means
 * @property {string} [high]
 * @property {Sample[]} fade
 * @property {string} fadeQuantity
 *
 * @typedef {object} Legend
 * @property {string} [unit] of the classes' totals, if they are lengths
 * @property {string} title
 * @property {boolean} dark it is meant for a dark base map
 * @property {boolean} [light] its inks overprint, and can be read only on a light base map
 * @property {boolean} [summed] its one class is the sum of all, so it has no key
 * @property {"sideBySide" | "animated"} [frames] how the classes are shown, if each has a frame of its own
 * @property {string} quantity
 * @property {Class[]} classes
 * @property {number} [interval]
 * @property {Scale} [scale]
 * @property {Sizes} [sizes]
 * @property {Mark[]} [glyph] an example of the charts in the bins
 * @property {boolean} [perClass] each class has its own scale or sizes
 * @property {Sample} [dot]
 * @property {Sample} [paleDot]
 * @property {Sample[]} [contours]
 * @property {string} [contourQuantity]
 * @property {Sample} [fill]
 * @property {string[][]} [square]
 * @property {Texture} [texture]
 * @property {string[]} [notes] the small print under the scale
 * @property {Value} [value] what the one ramp shows, if not a count
 *
 * @typedef {object} Inspection
 * @property {string} bin
 * @property {string} quantity
 * @property {string} [name]
 * @property {{label: string, color: string, value: number}[]} classes
 * @property {number} total
 * @property {number | null} [value]
 * @property {string} [valueLabel]
 * @property {string} [valueName]
 *
 * @typedef {{bars: {from: string, to: string, count: number}[]}} Timeline
 * @typedef {{by: string[], total: number, sets: {values: string[], count: number}[]}} Counts
 * @typedef {{value: string} & Record<"count" | "mean" | "min" | "q1" | "median" | "q3" | "max", number>} Group
 * @typedef {Pick<Group, "value" | "count" | "mean"> & Partial<Group>} Average
 * @typedef {{sampled: boolean, groups: Group[], unsampled?: Average[]}} Stats
 *
 * @typedef {Record<string, string | number | string[] | undefined>} Params
 */

/** The server's own message, with the line of a style if it names one. */
export class Refusal extends Error {
  /**
   * @param {number} status
   * @param {{error: string, line?: number}} body
   */
  constructor(status, { error, line }) {
    super(error);
    this.status = status;
    this.line = line;
  }
}

/**
 * @param {string} path
 * @param {RequestInit} [init]
 */
async function request(path, init) {
  const response = await fetch(path, init).catch((cause) => {
    throw new Error("The server does not answer.", { cause });
  });
  if (response.ok) return response;
  const { status } = response;
  throw new Refusal(status, await response.json().catch(() => ({ error: `The server answered ${status}.` })));
}

const answersKept = 100;
// The server reloads files that change, and forgets posted styles.
const freshMs = 20_000;
/** @type {Map<string, {answer: Promise<unknown>, until: number}>} */
const answers = new Map();

/**
 * Every change of state asks for all that the page shows, so recent answers are kept. Callers must not alter them.
 * @param {string} key
 * @param {() => Promise<Response>} ask
 * @returns {Promise<any>}
 */
function remember(key, ask) {
  const known = answers.get(key);
  if (known && known.until > Date.now()) return known.answer;
  const answer = ask().then((response) => response.json());
  answers.delete(key);
  answers.set(key, { answer, until: Date.now() + freshMs });
  answer.catch(() => answers.delete(key));
  if (answers.size > answersKept) answers.delete([...answers.keys()][0]);
  return answer;
}

/**
 * Adds a query, leaving out what is empty and repeating the name for a list.
 * @param {string} path
 * @param {Params} params
 */
export function withQuery(path, params) {
  const query = new URLSearchParams();
  for (const [name, values] of Object.entries(params)) {
    for (const value of [values ?? []].flat()) if (value !== "") query.append(name, String(value));
  }
  return query.size ? `${path}${path.includes("?") ? "&" : "?"}${query}` : path;
}

/**
 * @param {string} path
 * @param {Params} [params]
 */
export function getJSON(path, params = {}) {
  const url = withQuery(path, params);
  return remember(url, () => request(url));
}

const catalogPath = "catalog.json";
let lastCatalog = "";

/**
 * When the catalog has changed, all other answers are forgotten, or the page would show old counts as the new data's.
 * @returns {Promise<Catalog>}
 */
export async function getCatalog() {
  const catalog = await getJSON(catalogPath);
  const text = JSON.stringify(catalog);
  if (text !== lastCatalog) for (const key of answers.keys()) if (key !== catalogPath) answers.delete(key);
  lastCatalog = text;
  return catalog;
}

/**
 * Has the server keep a style.
 * @param {string} body
 * @returns {Promise<{name: string, warnings?: string[]}>}
 */
export function postStyle(body) {
  const init = { method: "POST", headers: { "Content-Type": "application/json" }, body };
  return remember(`POST ${body}`, () => request("styles", init));
}

/**
 * @param {Dataset} dataset
 * @param {string} style
 */
export function layerPath(dataset, style) {
  return `tiles/${encodeURIComponent(dataset.name)}/${encodeURIComponent(style)}`;
}

/** @param {Dataset} dataset */
export function datasetPath(dataset) {
  return `datasets/${encodeURIComponent(dataset.name)}`;
}
