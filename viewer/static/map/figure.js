// What stands in for the map when Leaflet is missing.

import { byId, fill, html, watcher } from "../dom.js";
import { figureOf } from "../scene.js";
import { credit } from "./credit.js";

const changed = watcher();

/** @param {import("../scene.js").Scene} scene */
export function showFigure(scene) {
  const { dataset, style } = scene;
  const src = figureOf(scene).url;
  if (!changed(src)) return;
  const source = new URL(/** @type {HTMLScriptElement} */ (document.querySelector("script[integrity]")).src);
  const why =
    source.origin === location.origin
      ? "Leaflet could not be loaded from this server"
      : `Leaflet is not embedded in this build and could not be loaded from ${source.host} (“make” embeds it)`;
  const picture = html("img", { src, alt: `${dataset.name} in the style ${style.name}` });
  const caption = html("p", { role: "status" }, `${why}, so this is a still figure and not a map.`);
  fill(byId("maps"), html("div", { class: "still" }, picture, caption));
  fill(byId("credit"), ...credit(scene.tilejson.attribution ?? ""));
}
