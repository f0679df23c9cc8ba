// A base map of country outlines, drawn in the browser from embedded data.

import { getJSON } from "../api.js";
import { tileSize } from "../space.js";
import { countryRings } from "./countries.js";

// Beyond this zoom the outlines are too coarse to be of use.
const maxZoom = 9;

// The land is --ground in the style sheets, which shows where no outlines are drawn.
const palettes = {
  light: { sea: "#e6ebf0", land: "#fdfdfc", border: "#ccd3da" },
  dark: { sea: "#06080c", land: "#12161d", border: "#2a323e" },
};

/** @type {Promise<import("./countries.js").Ring[][]> | undefined} */
let countries;

/** @param {boolean} dark */
export function outlinesLayer(dark) {
  class Outlines extends L.GridLayer {
    /** @param {L.Coords} coords */
    createTile(coords) {
      return outlinesTile(coords, dark);
    }
  }
  return new Outlines({ maxZoom, zIndex: 0 });
}

/**
 * Returns a canvas at once, and paints it when the outlines have loaded.
 * @param {{x: number, y: number, z: number}} tile
 * @param {boolean} dark
 */
export function outlinesTile(tile, dark) {
  const canvas = document.createElement("canvas");
  canvas.width = canvas.height = Math.round(tileSize * devicePixelRatio);
  if (tile.z > maxZoom) return canvas;
  countries ??= getJSON("assets/countries.json").then(countryRings);
  countries.then(
    (loaded) => paint(canvas, loaded, tile, dark ? palettes.dark : palettes.light),
    () => {
      countries = undefined; // The next tile asks again.
    },
  );
  return canvas;
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {import("./countries.js").Ring[][]} countries
 * @param {{x: number, y: number, z: number}} tile
 * @param {typeof palettes.light} palette
 */
function paint(canvas, countries, { x, y, z }, { sea, land, border }) {
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  context.fillStyle = sea;
  context.fillRect(0, 0, canvas.width, canvas.height);
  context.fillStyle = land;
  context.strokeStyle = border;
  context.lineWidth = 0.6 * devicePixelRatio;
  context.lineJoin = "round";

  const tiles = 2 ** z;
  for (const rings of countries) {
    const path = new Path2D();
    for (const ring of rings) {
      for (const left of [x - tiles, x, x + tiles]) {
        const apart = ring.left * tiles > left + 1 || ring.right * tiles < left;
        if (apart || ring.top * tiles > y + 1 || ring.bottom * tiles < y) continue;
        ring.points.forEach(([u, v], i) => {
          path[i ? "lineTo" : "moveTo"]((u * tiles - left) * canvas.width, (v * tiles - y) * canvas.width);
        });
      }
    }
    context.fill(path, "evenodd");
    context.stroke(path);
  }
}
