// One Leaflet map: a base map, the frames of a layer, and the rectangles of selections.

import { html, svg, watcher } from "../dom.js";
import { boxBetween, tidy, tileSize, toData, toWorld } from "../space.js";
import { maxZoom } from "../state.js";
import { drawAxes } from "./axes.js";
import { baseLayer } from "./base.js";

/**
 * @typedef {import("../space.js").Point} Point
 * @typedef {import("../state.js").View} View
 * @typedef {import("../api.js").Box} Box
 */

export class Pane {
  /** @type {L.Layer | undefined} */
  #base;
  /** @type {L.TileLayer[]} */
  #frames = [];
  /** @type {L.TileLayer | undefined} the last picture, which stays until the new one has loaded */
  #stale;
  /** @type {{url: string, layer: L.TileLayer, whole: Promise<void>} | undefined} the next picture, which loads unseen */
  #coming;
  #shown = 0;
  #boxes = L.layerGroup();
  #baseChanged = watcher();
  #tilesChanged = watcher();
  /** True while the page, and not the user, moves the map. */
  steered = false;
  caption = html("figcaption");

  /**
   * @param {HTMLElement} parent
   * @param {import("../api.js").Dataset} dataset
   */
  constructor(parent, dataset) {
    this.dataset = dataset;
    const label = "Map. Arrow keys pan, plus and minus zoom, and Enter reads the counts at the centre.";
    this.element = html("div", { class: "map", role: "application", "aria-label": label });
    const axes = dataset.extent && svg("svg", { class: "axes" });
    parent.append(html("figure", {}, this.element, axes, this.caption));
    this.leaflet = L.map(this.element, {
      crs: dataset.extent ? L.CRS.Simple : L.CRS.EPSG3857,
      minZoom: 0,
      maxZoom,
      zoomControl: false,
      attributionControl: false,
      trackResize: false,
      layers: [this.#boxes],
    });
    if (axes) {
      this.leaflet.on("move", () => {
        const { x, y } = this.leaflet.getSize();
        const [[west, north], [east, south]] = [this.dataAt([0, 0]), this.dataAt([x, y])];
        drawAxes(axes, [west, south, east, north], { x, y }, dataset);
      });
    }
  }

  /** @param {Point} point in data coordinates */
  #place(point) {
    const [u, v] = toWorld(this.dataset, point);
    return this.leaflet.unproject([u * tileSize, v * tileSize], 0);
  }

  /** @param {Point} pixel from the map's top left corner */
  dataAt(pixel) {
    const { x, y } = this.leaflet.getPixelBounds().getTopLeft().add(pixel);
    const world = tileSize * 2 ** this.leaflet.getZoom();
    return toData(this.dataset, [x / world, y / world]);
  }

  /**
   * @param {Point} a a corner, in pixels
   * @param {Point} b
   */
  boxBetween(a, b) {
    return boxBetween(this.dataset, this.dataAt(a), this.dataAt(b), this.leaflet.getZoom());
  }

  /** What the map shows. */
  get box() {
    const { x, y } = this.leaflet.getSize();
    return this.boxBetween([0, 0], [x, y]);
  }

  /** @returns {View} */
  get view() {
    const { x, y } = this.leaflet.getSize();
    const zoom = this.leaflet.getZoom();
    return [zoom, ...tidy(this.dataset, this.dataAt([x / 2, y / 2]), zoom)];
  }

  /** @param {View | undefined} view if absent, the map only follows the size of its element */
  steer(view) {
    this.steered = true;
    this.leaflet.invalidateSize({ animate: false });
    if (view) this.leaflet.setView(this.#place([view[1], view[2]]), view[0], { animate: false });
    this.steered = false;
  }

  /**
   * @param {Parameters<typeof baseLayer>[0]} base
   * @param {boolean} dark
   */
  setBase(base, dark) {
    if (!this.#baseChanged(base.url, base.outlines, dark)) return;
    this.#base?.remove();
    this.#base = baseLayer(base, dark)?.addTo(this.leaflet);
  }

  /** @param {string[]} urls a template for each frame */
  setTiles(urls) {
    if (!this.#tilesChanged(urls)) return;
    this.#stale?.remove();
    this.#stale = urls.length ? this.#frames[this.#shown] : undefined;
    for (const layer of this.#frames) if (layer !== this.#stale) layer.remove();
    const coming = this.#coming;
    this.#coming = undefined;
    this.#frames = urls.map((url) => (url === coming?.url ? coming.layer : this.#tileLayer(url, "data")));
    if (coming && !urls.includes(coming.url)) coming.layer.remove();
  }

  /**
   * Loads tiles unseen, so that `setTiles` can then show them all at once.
   * @param {string[]} urls a template for each frame
   * @returns {Promise<void>} fails if any tile does
   */
  preload(urls) {
    const url = urls[this.#shown] ?? urls[0];
    if (url === this.#coming?.url) return this.#coming.whole;
    this.dropPreloaded();
    const layer = this.#tileLayer(url, "data preloaded").setOpacity(0).addTo(this.leaflet);
    /** @type {Promise<void>} */
    const whole = new Promise((resolve, reject) => {
      if (!layer.isLoading()) resolve();
      layer.once("load remove", () => resolve());
      layer.once("tileerror", () => {
        if (this.#coming?.layer !== layer) return;
        reject(new Error("The server could not draw the next frame."));
        this.dropPreloaded();
      });
    });
    this.#coming = { url, layer, whole };
    return whole;
  }

  dropPreloaded() {
    this.#coming?.layer.remove();
    this.#coming = undefined;
  }

  /**
   * @param {string} url
   * @param {string} className
   */
  #tileLayer(url, className) {
    const bounds = this.dataset.extent && L.latLngBounds([-tileSize, 0], [0, tileSize]);
    return L.tileLayer(url, { bounds, maxZoom, className });
  }

  /** @param {number} frame -1 for none */
  showFrame(frame) {
    this.#shown = frame;
    this.#frames.forEach((layer, i) => {
      layer.setOpacity(i === frame ? 1 : 0);
      // The next frame loads unseen, so that the animation does not flicker.
      if (i === frame || i === frame + 1) layer.addTo(this.leaflet);
    });
    const [stale, fresh] = [this.#stale, this.#frames[frame]];
    if (fresh?.isLoading()) fresh.once("load", () => stale?.remove());
    else stale?.remove();
  }

  /** @param {{box: Box | undefined, className: string}[]} selections */
  setBoxes(selections) {
    this.#boxes.clearLayers();
    for (const { box, className } of selections) {
      if (!box) continue;
      const [west, south, east, north] = box;
      const width = east - west + (west > east ? 360 : 0);
      // The world repeats, so the rectangle goes on the copy that is in view.
      const turns = this.dataset.extent ? 0 : Math.round((this.leaflet.getCenter().lng - west - width / 2) / 360);
      const left = west + 360 * turns;
      const bounds = L.latLngBounds(this.#place([left, south]), this.#place([left + width, north]));
      for (const part of ["casing", `selection ${className}`]) {
        this.#boxes.addLayer(L.rectangle(bounds, { className: part, interactive: false, fill: false }));
      }
    }
  }
}
