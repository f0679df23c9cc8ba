// Plays time: the range moves on by a bar a frame, and starts again at the end.

import { prefersStill, state, update } from "../state.js";
import { countOf, runOf, textOf } from "./bars.js";
import { dropIdleFrame, loadFrame } from "./frames.js";
import { readRange } from "./range.js";

/** @typedef {import("./bars.js").Bar} Bar */

const frameMs = 400;

let mayPlay = !prefersStill;
/** @type {unknown} why the play has just stopped, until the page has been told */
let failure;

export const playing = () => mayPlay && Boolean(state.play);

export function togglePlay() {
  const play = playing() ? "" : "1";
  mayPlay = true;
  update({ play }, play ? "push" : "replace");
}

/**
 * While time plays, moves on to the next frame once that has loaded and this one has been seen. Drawing that frame
 * calls this again. If a frame fails to load the play stops, and the next call throws the reason.
 * @param {import("../scene.js").Scene} scene
 * @param {Bar[]} bars
 * @param {() => boolean} current whether the state is still the scene's
 */
export function playOn(scene, bars, current) {
  const reason = failure;
  failure = undefined;
  if (reason) throw reason;
  if (!playing() || bars.length < 2) return dropIdleFrame();
  const next = nextFrame(scene, bars);
  const seen = new Promise((resolve) => setTimeout(resolve, scene.hold ? frameMs : 0));
  Promise.all([seen, loadFrame(next)]).then(
    () => current() && update(next, "replace"),
    (error) => {
      if (!current()) return;
      failure = error;
      update({ play: "" }, "replace");
    },
  );
}

/**
 * A frame is as many bars as are brushed, or one. All have the scale of the busiest.
 * @param {import("../scene.js").Scene} scene
 * @param {Bar[]} bars
 */
function nextFrame({ dataset, time, since }, bars) {
  const brushed = runOf(bars, readRange(time, dataset));
  const { first, length } = brushed && brushed.length < bars.length ? brushed : { first: -1, length: 1 };
  const frames = Array.from({ length: bars.length - length + 1 }, (_, i) => ({ first: i, length }));

  // A range differs little or not at all from one that it overlaps, so its change would make no scale for the others.
  const base = readRange(since, dataset);
  const weight = (/** @type {import("./bars.js").Run} */ frame) =>
    runOf(bars.slice(frame.first, frame.first + length), base) ? -1 : countOf(bars, frame);
  const busiest = frames.reduce((best, frame) => (weight(frame) > weight(best) ? frame : best));
  return { time: textOf(bars, frames[(first + 1) % frames.length]), hold: textOf(bars, busiest) };
}
