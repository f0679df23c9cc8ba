// A map of the tiles beside this page. The view is kept in the URL as #zoom/latitude/longitude.

const TILE = 256;
/** How many screen pixels an arrow key moves the map. */
const KEY_STEP = 80;
/** A trackpad sends a stream of small turns, so the wheel is ignored for this many milliseconds after each step. */
const WHEEL_PAUSE = 250;

/** @param {string} id */
const element = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/**
 * @typedef {object} Tileset
 * @property {string} ending What follows z/x/y in the name of a tile.
 * @property {number} minzoom
 * @property {number} maxzoom
 * @property {number[]} bounds West, south, east and north.
 * @property {number[]} center Longitude, latitude and zoom.
 * @property {boolean} wraps Whether the world repeats to the east and west.
 * @property {string} attribution
 * @property {Look[]} [looks] For vector tiles, one for each zoom from 0.
 */

/** @type {Tileset} */
const tileset = JSON.parse(element("tileset").textContent ?? "");
const map = element("map");

/** @type {(value: number, low: number, high: number) => number} */
const clamp = (value, low, high) => Math.max(low, Math.min(value, high));

/**
 * Returns a place in the world, which is 0 to 1 from west to east and from north to south.
 * @param {number} lon
 * @param {number} lat
 */
function project(lon, lat) {
  return { x: lon / 360 + 0.5, y: 0.5 - Math.asinh(Math.tan((lat * Math.PI) / 180)) / (2 * Math.PI) };
}

const northWest = project(tileset.bounds[0], tileset.bounds[3]);
const southEast = project(tileset.bounds[2], tileset.bounds[1]);
/** The zoom, and the place in the world that is at the middle of the screen. */
const view = { zoom: 0, x: 0, y: 0 };

/** @type {Map<string, HTMLElement>} The tiles on the screen, by zoom/column/row. */
let shown = new Map();

/**
 * @param {number} column
 * @param {number} row
 */
function newTile(column, row) {
  const tiles = 2 ** view.zoom;
  const x = column & (tiles - 1); // The world repeats, and its width in tiles is a power of two.
  const url = `${view.zoom}/${x}/${row}${tileset.ending}`;
  if (tileset.looks) return map.appendChild(vectorTile(url, tileset.looks[view.zoom]));
  const image = new Image();
  image.alt = "";
  image.src = url;
  image.onerror = () => image.remove(); // Blank tiles are not exported.
  return map.appendChild(image);
}

/**
 * Reports whether a column or row of tiles overlaps a stretch of the world.
 * @param {number} index
 * @param {number} from
 * @param {number} to
 */
function overlaps(index, from, to) {
  const tiles = 2 ** view.zoom;
  return index + 1 > from * tiles && index < to * tiles;
}

/** Keeps the view within the bounds, and lays out the tiles that it shows. */
function draw() {
  const endless = tileset.wraps && southEast.x - northWest.x === 1;
  if (!endless) view.x = clamp(view.x, northWest.x, southEast.x);
  view.y = clamp(view.y, northWest.y, southEast.y);

  const worldPixels = TILE * 2 ** view.zoom;
  const left = Math.round(view.x * worldPixels - map.clientWidth / 2);
  const top = Math.round(view.y * worldPixels - map.clientHeight / 2);

  const stale = shown;
  shown = new Map();
  for (let row = Math.floor(top / TILE); row * TILE < top + map.clientHeight; row++) {
    if (!overlaps(row, northWest.y, southEast.y)) continue;
    for (let column = Math.floor(left / TILE); column * TILE < left + map.clientWidth; column++) {
      if (!endless && !overlaps(column, northWest.x, southEast.x)) continue;
      const key = `${view.zoom}/${column}/${row}`;
      const image = stale.get(key) ?? newTile(column, row);
      image.style.translate = `${column * TILE - left}px ${row * TILE - top}px`;
      shown.set(key, image);
      stale.delete(key);
    }
  }
  for (const image of stale.values()) image.remove();
}

/** @param {number} zoom */
function setZoom(zoom) {
  view.zoom = clamp(Math.round(zoom), tileset.minzoom, tileset.maxzoom);
  element("legend").setAttribute("src", `legend/${view.zoom}.svg`);
  map.style.background = tileset.looks?.[view.zoom].backdrop ?? "";
  element("in").toggleAttribute("disabled", view.zoom === tileset.maxzoom);
  element("out").toggleAttribute("disabled", view.zoom === tileset.minzoom);
}

/**
 * Moves the view by screen pixels.
 * @param {number} right
 * @param {number} down
 */
function move(right, down) {
  view.x += right / (TILE * 2 ** view.zoom);
  view.y += down / (TILE * 2 ** view.zoom);
}

/**
 * @param {number} steps
 * @param {{x: number, y: number}} still The place on the screen that does not move.
 */
function zoomBy(steps, still = { x: map.clientWidth / 2, y: map.clientHeight / 2 }) {
  const right = still.x - map.clientWidth / 2;
  const down = still.y - map.clientHeight / 2;
  move(right, down);
  setZoom(view.zoom + steps);
  move(-right, -down);
  settle();
}

/** Draws, and keeps the view in the URL. */
function settle() {
  draw();
  const lon = (view.x - Math.floor(view.x) - 0.5) * 360;
  const lat = (Math.atan(Math.sinh((0.5 - view.y) * 2 * Math.PI)) * 180) / Math.PI;
  history.replaceState(null, "", `#${view.zoom}/${lat.toFixed(6)}/${lon.toFixed(6)}`);
}

/** Shows the view that the URL names, or else the tileset's own. */
function restore() {
  const saved = location.hash.slice(1).split("/").map(Number);
  const isView = saved.length === 3 && saved.every(Number.isFinite);
  const [lon, lat, zoom] = isView ? saved.reverse() : tileset.center;
  Object.assign(view, project(lon, lat));
  setZoom(zoom);
  draw();
}

/** Dragging with one pointer, and pinching with two. */
function followPointers() {
  /** @type {Map<number, PointerEvent>} */
  const pointers = new Map();
  let span = 0; // How far apart two pointers are when the zoom suits them, or 0 before a pinch.
  map.onpointerdown = (event) => {
    map.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, event);
    span = 0;
  };
  map.onlostpointercapture = (event) => {
    pointers.delete(event.pointerId);
    settle();
  };
  map.onpointermove = (event) => {
    const last = pointers.get(event.pointerId);
    if (!last) return;
    pointers.set(event.pointerId, event);
    move((last.x - event.x) / pointers.size, (last.y - event.y) / pointers.size);
    draw();

    const [a, b] = pointers.values();
    if (!b) return;
    const apart = Math.max(Math.hypot(a.x - b.x, a.y - b.y), 1);
    if (span === 0) span = apart;
    const steps = Math.round(Math.log2(apart / span));
    span *= 2 ** steps;
    if (steps !== 0) zoomBy(steps, { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2 });
  };
}

function followWheel() {
  let resume = 0;
  map.onwheel = (event) => {
    event.preventDefault();
    if (event.timeStamp < resume || event.deltaY === 0) return;
    resume = event.timeStamp + WHEEL_PAUSE;
    zoomBy(-Math.sign(event.deltaY), event);
  };
}

function followKeys() {
  /** @type {Record<string, () => void>} */
  const actions = {
    ArrowLeft: () => move(-KEY_STEP, 0),
    ArrowRight: () => move(KEY_STEP, 0),
    ArrowUp: () => move(0, -KEY_STEP),
    ArrowDown: () => move(0, KEY_STEP),
    "+": () => setZoom(view.zoom + 1),
    "=": () => setZoom(view.zoom + 1),
    "-": () => setZoom(view.zoom - 1),
  };
  document.onkeydown = (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || !actions[event.key]) return;
    actions[event.key]();
    settle();
  };
}

/** An attribution is HTML, of which only the text and the web links are kept. */
function credit() {
  for (const node of new DOMParser().parseFromString(tileset.attribution, "text/html").body.childNodes) {
    const text = node.textContent ?? "";
    if (node instanceof HTMLAnchorElement && /^https?:/.test(node.href)) {
      const link = document.createElement("a");
      link.href = node.href;
      link.textContent = text;
      element("credit").append(link);
    } else {
      element("credit").append(text);
    }
  }
}

element("in").onclick = () => zoomBy(1);
element("out").onclick = () => zoomBy(-1);
map.ondblclick = (event) => zoomBy(1, event);
window.onresize = draw;
window.onhashchange = restore;
followPointers();
followWheel();
followKeys();
if (tileset.looks) showNumbers(map, element("tip"));
credit();
restore();
