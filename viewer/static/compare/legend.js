// What the legend gains beside two maps: whether they have one scale, and the key of the pinned map.

import { byId, fill, html } from "../dom.js";
import { swatch } from "../icons.js";
import { scaleParts } from "../legend/scale.js";
import { totalWords } from "../numbers.js";
import { sameSpace } from "../space.js";
import { badge, selectionWords } from "./pin.js";
import { onOneScale } from "./scenes.js";

/**
 * @typedef {import("../api.js").Legend} Legend
 * @typedef {import("../scene.js").Layer} Layer
 */

/** @param {import("../scene.js").Scene} scene */
export function showPinnedLegend(scene) {
  const { beside } = scene;
  const [above, below] = [byId("verdict"), byId("pinned-legend")];
  above.hidden = below.hidden = !beside;
  if (!beside) return;

  const { legend } = beside;
  const verdicts = [scaleVerdict(scene, beside), colourVerdict(scene.legend, legend)];
  fill(above, ...verdicts.map((text) => text && html("p", {}, text)), html("h3", {}, badge("current")));
  const rows = legend.classes.map(({ label, color, total }) => {
    const count = html("span", { class: "count" }, totalWords(total, legend.unit).brief);
    return html("li", {}, swatch(color), html("span", {}, label), count);
  });
  fill(
    below,
    html("h3", {}, badge("pinned"), selectionWords(beside, scene.dataset).join(" · ")),
    !legend.summed && legend.title !== scene.legend.title && html("strong", {}, legend.title),
    !legend.summed && rows.length > 0 && html("ul", { class: "key" }, ...rows),
    ...(rows.length ? scaleParts(unshared(legend, scene.legend)) : [html("p", {}, "Nothing passes the filters.")]),
  );
}

/**
 * @param {Layer} now
 * @param {Layer} pinned
 */
function scaleVerdict(now, pinned) {
  const [a, b] = [now.legend, pinned.legend];
  if (!a.classes.length || !b.classes.length) return undefined;
  if (!sameSpace(now.dataset, pinned.dataset)) return "Each map has its own scale, since their axes differ.";
  if (a.quantity !== b.quantity) return `Each map has its own scale: ${a.quantity}, and ${b.quantity}.`;
  const hasScale = a.scale || a.sizes || a.dot || a.contours;
  if (hasScale && onOneScale(a, b)) return `Both maps have one scale of ${a.quantity}.`;
  return "In this style, each map has its own scale.";
}

/**
 * Each dataset gives out its own colours.
 * @param {Legend} a
 * @param {Legend} b
 */
function colourVerdict(a, b) {
  if (a.summed || b.summed) return undefined;
  const clash = a.classes.some((p) => b.classes.some((q) => (p.label === q.label) !== (p.color === q.color)));
  return clash ? "Their classes are coloured differently." : undefined;
}

/**
 * A legend without the parts that another has just shown.
 * @param {Legend} legend
 * @param {Legend} shown
 * @returns {Legend}
 */
function unshared(legend, shown) {
  /** @type {(a: unknown, b: unknown) => boolean} */
  const equal = (a, b) => JSON.stringify(a) === JSON.stringify(b);
  const rest = { ...legend };
  for (const part of /** @type {const} */ (["texture", "square", "contours", "fill", "value", "notes"])) {
    if (equal(legend[part], shown[part])) rest[part] = undefined;
  }
  if (!onOneScale(legend, shown)) return { ...rest, notes: legend.notes };
  const rampsShown = legend.classes.every(({ ramp }) => shown.classes.some((entry) => equal(entry.ramp, ramp)));
  return { ...rest, sizes: undefined, dot: undefined, scale: rampsShown ? undefined : legend.scale };
}
