// Where the bands and ribbons go, down the page.

import { sum } from "../numbers.js";

/**
 * @typedef {import("./model.js").Band} Band
 * @typedef {{top: number, size: number}} Span
 *
 * @typedef {object} Ribbon
 * @property {number} gap it runs from this axis to the next
 * @property {Band[]} bands those it passes through, from the first axis to its end
 * @property {number} count
 * @property {Span} from
 * @property {Span} to
 */

// A band has at least a line of text to itself.
const leastRow = 17;
const spacing = 3;
// "other" is drawn no thicker than this, which leaves the room to the values that have names.
const thickestOther = 14;

/**
 * One scale serves all the axes: the largest at which each of them fits.
 * @param {import("./model.js").Model} model
 * @param {number} height
 * @returns {Map<Band, Span>}
 */
export function placeBands({ axes, total }, height) {
  /** @type {(band: Band, scale: number) => number} */
  const size = ({ count, other }, scale) => Math.min(count * scale, other ? thickestOther : height);
  /** @type {(bands: Band[], scale: number) => number[]} */
  const rows = (bands, scale) => bands.map((band) => Math.max(size(band, scale) + spacing, leastRow));
  let scale = total && height / total;
  for (let tries = 0; tries < 100 && axes.some(({ bands }) => sum(rows(bands, scale)) > height); tries++) scale *= 0.97;

  const spans = new Map();
  for (const { bands } of axes) {
    const heights = rows(bands, scale);
    const slack = Math.max(0, height - sum(heights)) / bands.length;
    let top = 0;
    bands.forEach((band, i) => {
      const row = heights[i] + slack;
      spans.set(band, { top: top + (row - size(band, scale)) / 2, size: size(band, scale) });
      top += row;
    });
  }
  return spans;
}

/**
 * A ribbon is the paths that share a colour, a texture and both ends.
 * @param {import("./model.js").Model} model
 * @param {Map<Band, Span>} spans
 * @returns {Ribbon[]}
 */
export function placeRibbons({ axes, paths }, spans) {
  const span = (/** @type {Band} */ band) => /** @type {Span} */ (spans.get(band));
  return axes.slice(1).flatMap((_, gap) => {
    const telling = [...new Set([0, 1, gap, gap + 1])];
    /** @type {Map<string, Ribbon>} */
    const found = new Map();
    for (const path of paths) {
      const key = telling.map((a) => axes[a].bands.indexOf(path.bands[a])).join();
      const bands = telling.map((a) => path.bands[a]);
      const ribbon = found.get(key) ?? { gap, bands, count: 0, from: { top: 0, size: 0 }, to: { top: 0, size: 0 } };
      ribbon.count += path.count;
      found.set(key, ribbon);
    }
    const ribbons = [...found.values()].sort(
      (a, b) => a.bands.map((band, i) => span(band).top - span(b.bands[i]).top).find(Boolean) ?? 0,
    );
    /** @type {Map<Band, number>} */
    const used = new Map();
    const stack = (/** @type {Band} */ band, /** @type {number} */ count) => {
      const [before, unit] = [used.get(band) ?? 0, span(band).size / band.count];
      used.set(band, before + count);
      return { top: span(band).top + before * unit, size: count * unit };
    };
    for (const ribbon of ribbons) {
      [ribbon.from, ribbon.to] = ribbon.bands.slice(-2).map((band) => stack(band, ribbon.count));
    }
    return ribbons;
  });
}
