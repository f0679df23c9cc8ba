// The choice of base map.

import { button, byId, fill, watcher } from "../dom.js";
import { allow, baseMap, hostOf } from "../map/base.js";
import { state, update } from "../state.js";

const form = byId("base-form");
const choice = byId("base", HTMLSelectElement);
const custom = byId("base-xyz");
const url = byId("base-url", HTMLInputElement);
const credit = byId("base-credit", HTMLInputElement);
const consent = byId("consent");
const changed = watcher();

/** @param {import("../scene.js").Subject} subject */
export function showBaseChoice({ dataset }) {
  form.hidden = Boolean(dataset.extent);
  const { waiting } = baseMap(dataset);
  consent.hidden = !waiting;
  const load = button({ "data-key": "load", click: () => pick(state.base, state.credit) }, "Load it");
  fill(consent, `This link has a base map from ${waiting}.`, load);
  if (!changed(state.base, state.credit)) return;
  custom.hidden = ["", "none", "osm"].includes(state.base);
  choice.value = custom.hidden ? state.base : "xyz";
  if (!custom.hidden) [url.value, credit.value] = [state.base, state.credit];
}

/** @param {string} base */
function pick(base, credit = "") {
  allow(base);
  update({ base, credit });
}

choice.addEventListener("change", () => {
  custom.hidden = choice.value !== "xyz";
  if (custom.hidden) pick(choice.value);
});
url.addEventListener("input", () => {
  url.setCustomValidity(hostOf(url.value.trim()) ? "" : "Give an http or https URL with {z}, {x} and {y}.");
});
form.addEventListener("submit", (event) => {
  event.preventDefault();
  pick(url.value.trim(), credit.value);
});
