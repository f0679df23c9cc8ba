// Moving from one range of time to the next. A frame is loaded before it is shown, and one at a time, so the map
// never blinks, and a slow server is asked for fewer frames.

import { getCatalog } from "../api.js";
import { fitted, preloadMaps } from "../map/stage.js";
import { loadScene, resolve } from "../scene.js";
import { state, update } from "../state.js";

/** @typedef {Partial<import("../state.js").State>} Patch */

/**
 * Loads all that the map will need after a change of state.
 * @param {Patch} patch
 */
export async function loadFrame(patch) {
  const subject = resolve(await getCatalog(), { ...state, ...patch });
  await preloadMaps(await loadScene(subject, (maps) => fitted(subject.dataset, maps)));
}

/** @type {Patch | undefined} */
let wanted;
/** @type {"push" | "replace"} */
let step = "replace";

/** The changes that `moveTo` has been asked for, and that the state does not have yet. */
export const pending = () => wanted;

/** Has the Back button undo the moves that follow, all together. */
export function beginMoves() {
  step = "push";
}

/** Forgets the moves that have not been shown. */
export function cancelMoves() {
  wanted = undefined;
}

/**
 * Changes the state once its frame has loaded. Of the moves that come meanwhile, only the last is made next.
 * @param {Patch} patch
 */
export async function moveTo(patch) {
  const underWay = wanted;
  wanted = { ...wanted, ...patch };
  if (underWay) return;
  const { dataset } = state;
  while (wanted) {
    /** @type {Patch} */
    const next = wanted;
    await loadFrame(next).catch(() => {}); // Drawing it meets the same fault, and reports it.
    if (state.dataset !== dataset) cancelMoves();
    if (!wanted) return;
    if (wanted === next) wanted = undefined;
    update(next, step);
    step = "replace";
  }
}

addEventListener("popstate", cancelMoves);
