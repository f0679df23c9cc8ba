// The present selection and the pinned one as two layers, on one scale if they can have one.

import { getJSON } from "../api.js";
import { layerQuery, legendOf, loadScene } from "../scene.js";
import { sameSpace } from "../space.js";
import { state } from "../state.js";

/**
 * @typedef {import("../api.js").Dataset} Dataset
 * @typedef {import("../api.js").Legend} Legend
 * @typedef {import("../scene.js").Layer} Layer
 * @typedef {import("../state.js").View} View
 */

/** From the straightest. */
const curves = ["linear", "sqrt", "log"];

/**
 * Loads a scene, with the pinned layer beside it if that has a map of its own. The two have one zoom, since a
 * count in a bin means something else at another.
 * @param {import("../scene.js").Subject} subject
 * @param {(dataset: Dataset, maps: number) => View} fitted the view of a dataset's focus, when there are so many maps
 * @returns {Promise<import("../scene.js").Scene>}
 */
export async function loadScenes(subject, fitted) {
  const { dataset, pinned, maps } = subject;
  if (!pinned || !maps) return loadScene(subject, (count) => fitted(dataset, count));

  const apart = maps === "apart";
  /** @type {(count: number) => View[]} */
  const fits = (count) =>
    [{ dataset, box: state.box }, pinned].map((side) =>
      fitted({ ...side.dataset, focus: (apart && side.box) || side.dataset.focus }, 2 * count),
    );
  const now = await loadScene(subject, (count) => {
    const [[zoom, x, y], [pinnedZoom]] = fits(count);
    return [apart ? Math.min(zoom, pinnedZoom) : zoom, x, y];
  });
  const other = await loadScene({ ...pinned, pinned: undefined, maps: "" }, () => now.view);
  const [x, y] = apart ? (state.pinview ?? fits(1)[1].slice(1)) : now.view.slice(1);

  const fixed = sameSpace(dataset, pinned.dataset) ? commonScale(now.legend, other.legend) : undefined;
  const [scene, beside] = await Promise.all([now, other].map((layer) => (fixed ? rescaled(layer, fixed) : layer)));
  return { ...scene, beside: { ...beside, view: [now.view[0], x, y] } };
}

/**
 * The least scale that holds those of two legends, as the server's parameters. There is none if they measure
 * different things, and no need of one if they agree already.
 * @param {Legend} a
 * @param {Legend} b
 */
function commonScale(a, b) {
  const ends = [a, b].map(endsOf);
  if (a.quantity !== b.quantity || !ends.every(({ length }) => length) || onOneScale(a, b)) return undefined;
  const lo = Math.min(...ends.flat());
  const hi = Math.max(...ends.flat());
  if (!a.value) return { domain: [lo < hi ? lo : 0, hi].join() };

  const reach = Math.max(-lo, hi);
  const diverges = ends.some(([low, high]) => low === -high);
  const curve = curves.findLast((name) => name === a.scale?.type || name === b.scale?.type);
  return { domain: (diverges ? [-reach, 0, reach] : [lo, hi]).join(), curve };
}

/**
 * The least and the greatest amount that a legend's ramps or sizes show, if it has any.
 * @param {Legend} legend
 */
function endsOf({ scale, sizes }) {
  if (scale) return [scale.lo, scale.hi];
  const amounts = sizes?.samples.filter(({ label }) => !label.endsWith("%")).map(({ value }) => value);
  return amounts?.length ? [0, Math.max(...amounts)] : [];
}

/**
 * Whether an amount has the same strength, size or number of dots under two legends.
 * @param {Legend} a
 * @param {Legend} b
 */
export function onOneScale(a, b) {
  const [p, q] = [a, b].map(({ quantity, scale, sizes, dot, contours }) => {
    const levels = scale ? undefined : contours;
    const parts = [quantity, scale?.stops, sizes?.samples.map(({ value, size }) => [value, size]), dot?.value, levels];
    return JSON.stringify(parts, (_, part) => (typeof part === "number" ? part.toPrecision(5) : part));
  });
  return p === q;
}

/**
 * @param {Layer} layer
 * @param {import("../api.js").Params} fixed
 * @returns {Promise<Layer>}
 */
async function rescaled(layer, fixed) {
  const query = { ...layerQuery(layer), ...fixed };
  const [tilejson, legend] = await Promise.all([
    getJSON(`${layer.path}.json`, query),
    legendOf(layer.path, layer.view[0], query),
  ]);
  // A domain takes the place of a held range's scale, so the legend must not name that.
  const notes = legend.notes?.filter((note) => !note.startsWith("scale held at"));
  return { ...layer, tilejson, legend: { ...legend, notes } };
}
