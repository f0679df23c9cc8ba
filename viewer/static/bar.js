// The bar: the dataset, the attribute to colour by, which panels are open, and the theme.

import { openBesidePin } from "./compare/pin.js";
import { byId, fill, watcher } from "./dom.js";
import { icon } from "./icons.js";
import { chartHeight } from "./sets/axes.js";
import { showsOwnMean } from "./sets/looks.js";
import { narrow, state, update } from "./state.js";
import { pageIsDark } from "./theme.js";
import { hasTime } from "./time/range.js";

const datasetChoice = byId("dataset", HTMLSelectElement);
const byChoice = byId("by", HTMLSelectElement);
const themeButton = byId("theme");
const sidePanels = ["styles", "edit", "use"];
const themes = /** @type {const} */ (["auto", "light", "dark"]);
const datasetChanged = watcher();

/** @type {import("./scene.js").Subject} */
let shown;

const themeIndex = () => Math.max(themes.indexOf(/** @type {"auto"} */ (state.theme)), 0);

/** @param {import("./scene.js").Subject} subject */
export function showBar(subject) {
  shown = subject;
  const { catalog, dataset, pinned } = subject;
  if (
    datasetChanged(
      dataset.name,
      catalog.datasets.map(({ name, id }) => [name, id]),
    )
  ) {
    const option = (/** @type {{name: string}} */ { name }) => new Option(name, name);
    fill(datasetChoice, ...catalog.datasets.map(option));
    datasetChoice.value = dataset.name;
    fill(byChoice, ...dataset.attributes.map(option));
    byChoice.disabled = dataset.attributes.length < 2;
    document.title = `${dataset.name} · Densitile`;
  }

  const hasSets = dataset.attributes.length > 0;
  const setsWorthOpening = dataset.attributes.length > 1 || dataset.measures.length > 0;
  const roomy = !narrow.matches && innerHeight > (hasTime(dataset) ? 960 : 640);
  const sets = hasSets && (state.sets ? state.sets === "open" : setsWorthOpening && roomy);
  let panel = state.panel || (narrow.matches ? "none" : "styles");
  if ((panel === "edit" && !catalog.edit) || (sets && narrow.matches)) panel = "none";
  for (const name of [...sidePanels, "sets"]) {
    const open = name === "sets" ? sets : name === panel;
    byId(name).hidden = !open;
    byId(`open-${name}`).ariaExpanded = String(open);
  }
  byId("sets").classList.toggle("comparing", Boolean(pinned));
  const charts = chartHeight(dataset) + (pinned ? chartHeight(pinned.dataset) : 0);
  byId("sets").style.setProperty("--charts", `${charts}px`);
  byId("open-edit").hidden = !catalog.edit;
  byId("open-sets").hidden = !hasSets;

  document.documentElement.style.colorScheme = pageIsDark() ? "dark" : "light";
  fill(themeButton, icon(themes[themeIndex()]));
  themeButton.title = themeButton.ariaLabel = `Theme: ${themes[themeIndex()]}`;
}

/** @param {import("./scene.js").Scene} scene */
export function showColourBy(scene) {
  const { attribute, legend } = scene;
  byId("by-label").hidden = Boolean(legend.value) && (Boolean(scene.value) || !showsOwnMean(scene));
  byChoice.value = attribute?.name ?? "";
}

datasetChoice.addEventListener("change", () =>
  openBesidePin(shown, shown.catalog.datasets[datasetChoice.selectedIndex]),
);
byChoice.addEventListener("change", () => update({ by: byChoice.value, frame: undefined }));
themeButton.addEventListener("click", () => update({ theme: ["light", "dark", ""][themeIndex()] }, "replace"));
byId("open-sets").addEventListener("click", () => {
  const sets = byId("sets").hidden ? "open" : "closed";
  update(narrow.matches ? { sets, panel: "" } : { sets }, "replace");
});
for (const name of sidePanels) {
  byId(`open-${name}`).addEventListener("click", () => {
    const panel = byId(name).hidden ? name : "none";
    update(narrow.matches ? { panel, sets: "" } : { panel }, "replace");
  });
}
