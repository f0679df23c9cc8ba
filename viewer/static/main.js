// Ties the panel to the map, and keeps both in the URL.

import { getJSON, layerPath } from "./api.js";
import { byId } from "./dom.js";
import { drawKey } from "./key.js";
import { MapView } from "./map.js";

const datasetChoice = byId("dataset", HTMLSelectElement);
const styleChoice = byId("style", HTMLSelectElement);
const problem = byId("problem", HTMLElement);
const urlField = byId("url", HTMLInputElement);

/** @param {Error} error */
function report(error) {
  problem.textContent = error.message;
  problem.hidden = false;
}

/**
 * @param {HTMLSelectElement} select
 * @param {{name: string}[]} entries
 * @param {string | null} wanted
 */
function offer(select, entries, wanted) {
  select.append(...entries.map(({ name }) => new Option(name, name, false, name === wanted)));
}

async function start() {
  if (!("L" in window)) throw new Error("Leaflet could not be loaded. Build Densitile with `make` to embed it.");
  /** @type {import("./api.js").Catalog} */
  const catalog = await getJSON("catalog.json");
  const saved = new URLSearchParams(location.hash.slice(1));
  offer(datasetChoice, catalog.datasets, saved.get("dataset"));
  offer(styleChoice, catalog.styles, saved.get("style"));
  const map = new MapView(byId("map", HTMLElement));
  const dataset = () => catalog.datasets[datasetChoice.selectedIndex];
  const path = () => layerPath(datasetChoice.value, styleChoice.value);

  function save() {
    const { lat, lng } = map.leaflet.getCenter();
    const state = new URLSearchParams({ dataset: datasetChoice.value, style: styleChoice.value });
    history.replaceState(null, "", `#${state}&map=${map.leaflet.getZoom()}/${lat.toFixed(6)}/${lng.toFixed(6)}`);
  }

  async function showKey() {
    const legendPath = () => `${path()}/legend.json?z=${map.leaflet.getZoom()}`;
    const asked = legendPath();
    /** @type {import("./api.js").Legend} */
    const legend = await getJSON(asked);
    if (asked !== legendPath()) return;
    drawKey(byId("key", HTMLElement), legend);
    await map.setDark(legend.dark);
  }

  async function showLayer() {
    save();
    problem.hidden = true;
    byId("description", HTMLElement).textContent = catalog.styles[styleChoice.selectedIndex].description;
    const asked = path();
    /** @type {import("./api.js").TileJSON} */
    const { tiles, attribution } = await getJSON(`${asked}.json`);
    if (asked !== path()) return;
    urlField.value = tiles[0].split("?")[0];
    const url = `${asked}/{z}/{x}/{y}{r}.png${new URL(tiles[0]).search}`;
    await Promise.all([map.show(dataset(), url, attribution), showKey()]);
  }

  const [zoom, lat, lng] = (saved.get("map") ?? "").split("/").map(Number.parseFloat);
  if (Number.isFinite(zoom + lat + lng)) map.leaflet.setView([lat, lng], zoom);
  else map.fit(dataset());
  map.leaflet.on("moveend", save).on("zoomend", () => showKey().catch(report));
  datasetChoice.addEventListener("change", () => {
    map.fit(dataset());
    showLayer().catch(report);
  });
  styleChoice.addEventListener("change", () => showLayer().catch(report));
  urlField.addEventListener("focus", () => urlField.select());
  await showLayer();
}

start().catch(report);
