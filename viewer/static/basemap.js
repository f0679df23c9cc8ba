// A base map of country outlines, drawn in the browser from embedded data.

import { getJSON } from "./api.js";
import { countryRings } from "./countries.js";

/** @typedef {import("./countries.js").Ring} Ring */

const tileSize = 256;
// Beyond this zoom the outlines are too coarse to be of use.
const maxZoom = 9;

/** @returns {Promise<L.GridLayer>} */
export async function countriesLayer() {
  const countries = countryRings(await getJSON("assets/countries.json"));
  class Countries extends L.GridLayer {
    /** @param {L.Coords} coords */
    createTile(coords) {
      return drawTile(countries, coords);
    }
  }
  return new Countries({ maxZoom, zIndex: 0, attribution: "Natural Earth" });
}

/**
 * @param {Ring[][]} countries
 * @param {L.Coords} coords
 */
function drawTile(countries, { x, y, z }) {
  const canvas = document.createElement("canvas");
  canvas.width = canvas.height = Math.round(tileSize * devicePixelRatio);
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  const theme = getComputedStyle(document.documentElement);
  context.fillStyle = theme.getPropertyValue("--sea");
  context.fillRect(0, 0, canvas.width, canvas.height);
  context.fillStyle = theme.getPropertyValue("--land");
  context.strokeStyle = theme.getPropertyValue("--border");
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
  return canvas;
}
