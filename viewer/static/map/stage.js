// The maps: one, or one for each class, all showing the same view.

import { withQuery } from "../api.js";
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

const stage = byId("stage");
const maps = byId("maps");
const layoutChanged = watcher();
const viewChanged = watcher();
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

/** @param {import("../scene.js").Scene} scene */
export function showMaps(scene) {
  shown = scene;
  const { dataset, legend } = scene;
  const count = mapCount(legend);
  const { columns, room } = grid(count);
  const dark = groundIsDark(legend);
  stage.style.colorScheme = dark ? "dark" : "light";
  stage.style.setProperty("--columns", String(columns));
  stage.style.setProperty("--aside", `${stage.clientWidth - room}px`);
  stage.classList.toggle("plane", Boolean(dataset.extent));
  byId("tools").hidden = false;

  const rebuilt = layoutChanged(dataset.name, dataset.extent, count);
  if (rebuilt) layOut(dataset, count);
  const moved = viewChanged(scene.view) || rebuilt;
  const base = baseMap(dataset);
  // The credit comes before the maps are steered, since on a plane it takes room from them.
  const credits = [scene.tilejson.attribution ?? "", base.credit].filter(Boolean);
  fill(byId("credit"), ...credits.map((markup) => html("span", {}, ...credit(markup))));
  stage.classList.toggle("whole-world", Boolean(base.outlines) && scene.view[0] < 4);
  const animated = legend.frames === "animated" && scene.frames > 0;

  panes.forEach((pane, i) => {
    const own = legend.frames === "sideBySide" && legend.classes[i];
    fill(pane.caption, ...(own ? [swatch(own.color), own.label] : []));
    pane.steer(moved ? scene.view : undefined);
    pane.setBase(base, dark);
    pane.setTiles(tilesOf(scene, i));
    pane.setBoxes([
      { box: scene.pinned?.box, className: "pinned" },
      { box: state.box, className: "current" },
    ]);
    if (!animated) pane.showFrame(0);
  });
  showPlayer(animated ? scene : undefined, (frame) => panes[0].showFrame(frame));
}

/**
 * Loads the tiles of a scene that is about to be shown.
 * @param {import("../scene.js").Scene} scene
 */
export async function preloadMaps(scene) {
  await Promise.all(panes.slice(0, mapCount(scene.legend)).map((pane, i) => pane.preload(tilesOf(scene, i))));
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

/**
 * @param {import("../api.js").Dataset} dataset
 * @param {number} count
 */
function layOut(dataset, count) {
  for (const pane of panes) pane.leaflet.remove();
  fill(maps);
  panes = Array.from({ length: count }, () => new Pane(maps, dataset));
  for (const pane of panes) {
    pane.leaflet.on("move", () => {
      if (!pane.steered) for (const other of panes) if (other !== pane) other.steer(pane.view);
    });
    pane.leaflet.on("moveend", () => {
      if (pane.steered || !panes.includes(pane)) return;
      const { view } = pane;
      viewChanged(view); // The maps are there already, and steering would cut short the user's next move.
      update({ view }, "replace");
    });
    selectOn(pane);
    inspectOn(pane, () => shown);
  }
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
  iconButton("fit", "Show all the data", { click: () => update({ view: undefined }) }),
  rectangleButton,
);
