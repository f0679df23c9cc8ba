// Moving from one range of time to the next. A frame is loaded before it is shown, and one at a time, so the map
// never blinks, and a slow server is asked for fewer frames.

import { getCatalog } from "../api.js";
import { loadScenes } from "../compare/scenes.js";
import { dropPreloaded, fitted, preloadMaps } from "../map/stage.js";
import { resolve } from "../scene.js";
import { state, update } from "../state.js";

/** @typedef {Partial<import("../state.js").State>} Patch */

/**
 * Loads all that the map will need after a change of state.
 * @param {Patch} patch
 */
export async function loadFrame(patch) {
  const subject = resolve(await getCatalog(), { ...state, ...patch });
  await preloadMaps(await loadScenes(subject, fitted));
}

/** @type {Patch | undefined} the move whose frame is loading */
let loading;
/** @type {Patch | undefined} the moves that have come since */
let waiting;
let busy = false;
/** @type {"push" | "replace"} */
let step = "replace";

/** The changes that `moveTo` has been asked for, and that the state does not have yet. */
export const pending = () => ({ ...loading, ...waiting });

/** Has the Back button undo the moves that follow, all together. */
export function beginMoves() {
  step = "push";
}

/** Forgets the moves that have not been shown. */
export function cancelMoves() {
  loading = undefined;
  waiting = undefined;
}

/** Takes away a frame that was loaded for nothing, or the map would go on fetching its tiles as it moves. */
export function dropIdleFrame() {
  if (!busy) dropPreloaded();
}

/**
 * Changes the state once its frame has loaded. The moves that come meanwhile are then made as one.
 * @param {Patch} patch
 */
export async function moveTo(patch) {
  waiting = { ...waiting, ...patch };
  if (busy) return;
  busy = true;
  const { dataset } = state;
  while (waiting) {
    loading = waiting;
    waiting = undefined;
    await loadFrame(loading).catch(() => {}); // Drawing it meets the same fault, and reports it.
    if (state.dataset !== dataset) cancelMoves();
    if (!loading) continue;
    update(loading, step);
    step = "replace";
  }
  loading = undefined;
  busy = false;
}

addEventListener("popstate", cancelMoves);
