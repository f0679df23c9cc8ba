// The maps: one, or one for each class, and as many again for a pinned selection. All have the same zoom.

import { withQuery } from "../api.js";
import { badge, selectionWords } from "../compare/pin.js";
import { byId, fill, html, watcher } from "../dom.js";
import { iconButton, swatch } from "../icons.js";
import { clamp } from "../numbers.js";
import { mapCount } from "../scene.js";
import { fit } from "../space.js";
import { maxZoom, narrow, state, update } from "../state.js";
import { groundIsDark } from "../theme.js";
import { baseMap } from "./base.js";
import { credit } from "./credit.js";
import { inspectOn } from "./inspect.js";
import { Pane } from "./pane.js";
import { showPlayer } from "./player.js";
import { rectangleButton, selectOn } from "./rectangle.js";

/**
 * @typedef {"current" | "pinned"} Side
 * @typedef {{side: Side, layer: import("../scene.js").Layer, index: number}} Slot index counts a layer's own maps
 */

const stage = byId("stage");
const maps = byId("maps");
const layoutChanged = watcher();
const viewChanged = { current: watcher(), pinned: watcher() };
// Beside small maps the legend has a column of its own, where it hides none of them.
const legendColumn = 264;

/** @type {Pane[]} */
let panes = [];
/** @type {import("../scene.js").Scene} */
let shown;

/**
 * Arranges so many maps to be as large as they can, and a little wider than tall.
 * @param {number} count
 */
function grid(count) {
  const room = stage.clientWidth - (count > 1 && !narrow.matches ? legendColumn : 0);
  const options = Array.from({ length: count }, (_, i) => ({
    columns: i + 1,
    width: room / (i + 1),
    height: stage.clientHeight / Math.ceil(count / (i + 1)),
  }));
  const size = (/** @type {{width: number, height: number}} */ { width, height }) => Math.min(width, height * 1.6);
  return { room, ...options.reduce((best, option) => (size(option) > size(best) ? option : best)) };
}

/**
 * @param {import("../api.js").Dataset} dataset
 * @param {number} count of maps
 */
export function fitted(dataset, count) {
  const { width, height } = grid(count);
  const covered = count === 1 && width > 3 * legendColumn ? legendColumn : 0;
  return fit(dataset, width, height, covered);
}

/** What the first map shows, if there is one. */
export function visibleBox() {
  return panes[0]?.box;
}

/** Takes away a layer that no longer matches the state. */
export function clearMaps() {
  showPlayer(undefined, () => {});
  for (const pane of panes) pane.setTiles([]);
  byId("legend").hidden = true;
}

/**
 * What each map shows. The present selection comes first, where the chips and the tools are.
 * @param {import("../scene.js").Scene} scene
 */
function slotsOf(scene) {
  /** @type {(side: Side, layer: Slot["layer"]) => Slot[]} */
  const slots = (side, layer) => Array.from({ length: mapCount(layer.legend) }, (_, index) => ({ side, layer, index }));
  return [...slots("current", scene), ...(scene.beside ? slots("pinned", scene.beside) : [])];
}

/** @param {import("../scene.js").Scene} scene */
export function showMaps(scene) {
  shown = scene;
  const { dataset, legend } = scene;
  const slots = slotsOf(scene);
  const count = slots.length;
  const { columns, room } = grid(count);
  const dark = groundIsDark(legend);
  stage.style.colorScheme = dark ? "dark" : "light";
  stage.style.setProperty("--columns", String(columns));
  stage.style.setProperty("--aside", `${stage.clientWidth - room}px`);
  stage.classList.toggle("plane", Boolean(dataset.extent));
  byId("tools").hidden = false;

  maps.classList.toggle("two", Boolean(scene.beside));

  const rebuilt = layoutChanged(slots.map(({ side, layer }) => [side, layer.dataset.name, layer.dataset.extent]));
  if (rebuilt) layOut(slots);
  const moved = { current: viewChanged.current(scene.view), pinned: viewChanged.pinned(scene.beside?.view) };
  const base = baseMap(dataset);
  // The credit comes before the maps are steered, since on a plane it takes room from them.
  const credits = [...new Set([...slots.map(({ layer }) => layer.tilejson.attribution ?? ""), base.credit])].filter(
    Boolean,
  );
  fill(byId("credit"), ...credits.map((markup) => html("span", {}, ...credit(markup))));
  stage.classList.toggle("whole-world", Boolean(base.outlines) && scene.view[0] < 4);
  const animated = legend.frames === "animated" && scene.frames > 0;

  const boxes = [
    { box: scene.pinned?.box, className: "pinned" },
    { box: state.box, className: "current" },
  ];
  slots.forEach((slot, i) => {
    const { side, layer, index } = slot;
    const pane = panes[i];
    fill(pane.caption, ...caption(scene, slot));
    pane.steer(rebuilt || moved[side] ? layer.view : undefined);
    pane.setBase(baseMap(layer.dataset), dark);
    pane.setTiles(tilesOf(layer, index));
    pane.setBoxes(boxes.filter(({ className }) => !scene.beside || className === side));
    if (!animated) pane.showFrame(0);
  });
  showPlayer(animated ? scene : undefined, (frame) => {
    // A filter may leave the pinned layer other classes, so frames are matched by name.
    const isShown = (/** @type {{name: string}} */ { name }) => name === legend.classes[frame].name;
    for (const [i, { layer }] of slots.entries()) panes[i].showFrame(layer.legend.classes.findIndex(isShown));
  });
}

/**
 * @param {import("../scene.js").Scene} scene
 * @param {Slot} slot
 */
function caption(scene, { side, layer, index }) {
  const own = layer.legend.frames === "sideBySide" && layer.legend.classes[index];
  const other = side === "pinned" ? scene : scene.beside;
  if (own) return [other && badge(side), swatch(own.color), own.label];
  return other ? [badge(side), selectionWords(layer, other.dataset).join(" · ") || "all rows"] : [];
}

/**
 * Loads the tiles of a scene that is about to be shown.
 * @param {import("../scene.js").Scene} scene
 */
export async function preloadMaps(scene) {
  await Promise.all(slotsOf(scene).map(({ layer, index }, i) => panes[i]?.preload(tilesOf(layer, index))));
}

export function dropPreloaded() {
  for (const pane of panes) pane.dropPreloaded();
}

/**
 * The URL templates of the frames that one of a scene's maps shows.
 * @param {import("../scene.js").Scene} scene
 * @param {number} map
 */
function tilesOf({ path, tilejson, legend, frames }, map) {
  // TileJSON's URL has the version token that lets the browser keep tiles, but its host may be a public one.
  const tiles = `${path}/{z}/{x}/{y}{r}.png${new URL(tilejson.tiles[0]).search}`;
  if (!frames) return [tiles];
  const all = legend.classes.map((_, frame) => withQuery(tiles, { frame }));
  return legend.frames === "sideBySide" ? [all[map]] : all;
}

/** @param {Slot[]} slots */
function layOut(slots) {
  for (const pane of panes) pane.leaflet.remove();
  fill(maps);
  panes = slots.map(({ layer }) => new Pane(maps, layer.dataset));
  panes.forEach((pane, i) => {
    const { side } = slots[i];
    pane.leaflet.on("move", () => {
      if (pane.steered) return;
      const followers = panes.filter((_, j) => j !== i && (slots[j].side === side || shown.maps === "together"));
      for (const other of followers) other.steer(pane.view);
    });
    pane.leaflet.on("moveend", () => {
      if (pane.steered || !panes.includes(pane)) return;
      viewChanged[side](pane.view); // The map is there already, and steering would cut short the user's next move.
      update(placeOf(pane, side), "replace");
    });
    selectOn(pane, (box) => ({ ...placeOf(pane, side), [side === "pinned" ? "pinbox" : "box"]: box }));
    inspectOn(pane, () => (side === "pinned" && shown.beside) || shown);
  });
}

/**
 * The state that keeps a map where it is. A map that is apart from it keeps its centre, and takes the zoom.
 * @param {Pane} pane
 * @param {Side} side
 * @returns {Partial<import("../state.js").State>}
 */
function placeOf({ view }, side) {
  if (shown.maps !== "apart") return { view };
  const [, x, y] = side === "current" ? view : panes[0].view;
  const pinview = (side === "pinned" ? view : panes[panes.length - 1].view).slice(1);
  return { view: [view[0], x, y], pinview };
}

/** @param {number} steps */
function zoom(steps) {
  const [z, x, y] = state.view ?? panes[0].view;
  update({ view: [clamp(z + steps, 0, maxZoom), x, y] }, "replace");
}

fill(
  byId("tools"),
  iconButton("plus", "Zoom in", { click: () => zoom(1) }),
  iconButton("minus", "Zoom out", { click: () => zoom(-1) }),
  iconButton("fit", "Show all the data", { click: () => update({ view: undefined, pinview: undefined }) }),
  rectangleButton,
);
