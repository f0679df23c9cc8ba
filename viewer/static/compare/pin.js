// Pinning a selection, and the words that tell it from the present one.

import { byId, fill, html } from "../dom.js";
import { phrases } from "../filter.js";
import { sameSpace } from "../space.js";
import { openDataset, read, state, update } from "../state.js";
import { rangeWords } from "../time/range.js";

/** @typedef {import("../api.js").Dataset} Dataset */

const pinButton = byId("compare");
const mapsChoice = byId("maps-choice", HTMLSelectElement);

/**
 * The keys of a state that make up the pinned selection.
 * @param {import("../state.js").State} from
 */
function pinOf({ pin, pindataset, pinby, pinbox, pinfilter, pinexclude, pintime, pinview, maps }) {
  return { pin, pindataset, pinby, pinbox, pinfilter, pinexclude, pintime, pinview, maps };
}

export const unpinned = pinOf(read(""));

/** @param {import("../scene.js").Subject} subject */
export function showPin({ dataset, pinned, maps }) {
  fill(pinButton, pinned ? "Stop comparing" : "Pin to compare");
  mapsChoice.hidden = !pinned;
  mapsChoice.value = maps;
  mapsChoice.options[0].disabled = pinned?.dataset !== dataset;
  mapsChoice.options[1].disabled = !pinned || !sameSpace(dataset, pinned.dataset);
}

function pinning() {
  const { box, filter, exclude, time } = state;
  return { ...unpinned, pin: "1", pinbox: box, pinfilter: filter, pinexclude: exclude, pintime: time };
}

/**
 * Opens a dataset. A pinned selection stays beside it, and so does what the two may have in common.
 * @param {import("../scene.js").Subject} subject
 * @param {Dataset} dataset
 */
export function openBesidePin({ pinned }, dataset) {
  if (!pinned) return openDataset(dataset.name);
  const { by, value, regions, axis, noaxis, top, sort } = state;
  const maps = overlap(dataset.focus, pinned.dataset.focus) ? "together" : "apart";
  const pin = { ...pinOf(state), pindataset: pinned.dataset.name, pinby: pinned.by, pinview: undefined, maps };
  openDataset(dataset.name, { ...pin, by, value, regions, axis, noaxis, top, sort });
}

/** @type {(a: import("../api.js").Box, b: import("../api.js").Box) => boolean} */
const overlap = (a, b) => a[0] <= b[2] && b[0] <= a[2] && a[1] <= b[3] && b[1] <= a[3];

/** @param {"current" | "pinned"} side */
export function badge(side) {
  return html("b", { class: `badge ${side}` }, side === "pinned" ? "Pinned" : "Now");
}

/**
 * What narrows a selection, apart from its rectangle.
 * @param {{dataset: Dataset, filter: string[], time: string}} selection
 * @param {Dataset} other the dataset that it is compared with; its own is named if that is another
 */
export function selectionWords({ dataset, filter, time }, other) {
  return [
    ...(dataset === other ? [] : [dataset.name]),
    ...(time ? [rangeWords(time, dataset)] : []),
    ...phrases(filter, dataset.attributes).map(({ text }) => text),
  ];
}

pinButton.addEventListener("click", () => update(mapsChoice.hidden ? pinning() : unpinned));
mapsChoice.addEventListener("change", () => {
  const maps = mapsChoice.value;
  // Maps that move apart each start on their own selection.
  update({ maps, pinview: undefined, view: maps === "apart" ? undefined : state.view });
});
