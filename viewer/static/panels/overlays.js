// What the server adds to any style: regions for its bins, and names.

import { byId, fill, watcher } from "../dom.js";
import { update } from "../state.js";

const regionsChoice = byId("regions", HTMLSelectElement);
const namesChoice = byId("names", HTMLInputElement);
const offerChanged = watcher();

/** @param {import("../scene.js").Subject} subject */
export function showOverlays({ catalog, dataset, regions, names }) {
  if (offerChanged(catalog.regions)) {
    fill(regionsChoice, new Option("None", ""), ...catalog.regions.map((name) => new Option(name, name)));
  }
  byId("regions-label").hidden = !catalog.regions.length;
  regionsChoice.value = regions;
  namesChoice.checked = Boolean(names);
  fill(byId("names-text"), dataset.extent ? "Class names" : "Place names");
}

regionsChoice.addEventListener("change", () => update({ regions: regionsChoice.value }));
namesChoice.addEventListener("change", () => update({ names: namesChoice.checked ? "1" : "" }));
