// The Leaflet map: a base map, and one layer over it.

import { countriesLayer } from "./basemap.js";
import { project } from "./countries.js";

/** @typedef {import("./api.js").Dataset} Dataset */

export class MapView {
  /** @type {L.TileLayer | undefined} */
  #layer;
  #base = countriesLayer();

  /** @param {HTMLElement} container */
  constructor(container) {
    this.leaflet = L.map(container, { zoomControl: false, minZoom: 0, maxZoom: 24, worldCopyJump: true });
    L.control.zoom({ position: "topright" }).addTo(this.leaflet);
  }

  /**
   * Shows the bulk of a dataset, clear of the panel.
   * @param {Dataset} dataset
   */
  fit(dataset) {
    const [west, south, east, north] = dataset.focus;
    const bounds = L.latLngBounds(this.#place(dataset, west, south), this.#place(dataset, east, north));
    const { x } = this.leaflet.getSize();
    const maxZoom = Math.min(dataset.maxzoom + 2, 16);
    this.leaflet.fitBounds(bounds, { paddingTopLeft: [x > 900 ? 300 : 0, 0], maxZoom, animate: false });
  }

  /**
   * @param {Dataset} dataset
   * @param {string} url a template with {z}, {x}, {y} and {r}
   * @param {string | undefined} attribution
   */
  async show(dataset, url, attribution) {
    const plane = dataset.crs === "plane";
    const bounds = plane ? L.latLngBounds([-85.05, -179.999], [85.05, 179.999]) : undefined;
    this.#layer?.remove();
    this.#layer = L.tileLayer(url, { attribution, bounds, maxZoom: 24, noWrap: plane }).addTo(this.leaflet);
    const base = await this.#base;
    if (plane) base.remove();
    else base.addTo(this.leaflet);
  }

  /** @param {boolean} dark */
  async setDark(dark) {
    if (document.documentElement.classList.contains("dark") === dark) return;
    document.documentElement.classList.toggle("dark", dark);
    (await this.#base).redraw();
  }

  /**
   * @param {Dataset} dataset
   * @param {number} x
   * @param {number} y
   */
  #place({ extent }, x, y) {
    const [u, v] = extent
      ? [(x - extent[0]) / (extent[2] - extent[0]), (extent[3] - y) / (extent[3] - extent[1])]
      : project(x, y);
    return this.leaflet.unproject([u * 256, v * 256], 0);
  }
}
