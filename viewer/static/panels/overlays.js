// What the server adds to any style: regions for its bins, and names.

import { byId, fill, watcher } from "../dom.js";
import { state, update } from "../state.js";

const regionsChoice = byId("regions", HTMLSelectElement);
const namesChoice = byId("names", HTMLInputElement);
const offerChanged = watcher();
/** @type {import("../api.js").Catalog["properties"]} */
let properties = {};

/** @param {import("../scene.js").Subject} subject */
export function showOverlays({ catalog, dataset, regions, names }) {
  properties = catalog.properties;
  if (offerChanged(catalog.regions)) {
    fill(regionsChoice, new Option("None", ""), ...catalog.regions.map((name) => new Option(name, name)));
  }
  byId("regions-label").hidden = !catalog.regions.length;
  regionsChoice.value = regions;
  namesChoice.checked = Boolean(names);
  fill(byId("names-text"), dataset.extent ? "Class names" : "Place names");
}

regionsChoice.addEventListener("change", () => {
  const regions = regionsChoice.value;
  const rates = (properties[regions] ?? []).map((name) => `per:${name}`);
  const lost = state.value.startsWith("per:") && !rates.includes(state.value);
  update({ regions, value: lost ? "" : state.value });
});
namesChoice.addEventListener("change", () => update({ names: namesChoice.checked ? "1" : "" }));
