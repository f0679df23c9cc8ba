// A range on the timeline, and what the pointer and the keyboard do to it. It moves by whole bars.

import { html } from "../dom.js";
import { clamp } from "../numbers.js";

/**
 * @typedef {import("./bars.js").Run} Run
 * @typedef {"time" | "since"} Key which range of the state
 */

/**
 * @param {Key} key
 * @param {string} label
 * @param {(event: KeyboardEvent) => void} keydown
 */
export function brushElement(key, label, keydown) {
  const keys = "Arrows move it, Shift and arrows change its length, Delete clears it, and Space plays.";
  return html(
    "div",
    { class: `brush ${key}`, role: "slider", tabindex: 0, "aria-label": label, "aria-description": keys, keydown },
    html("i", { class: "handle start" }),
    html("i", { class: "handle end" }),
  );
}

/**
 * What a drag makes of a run: its handles resize it, its middle moves it, and anywhere else starts a new one.
 * @param {Element} target what the pointer went down on
 * @param {Run | undefined} run
 * @param {number} from the bar that the pointer went down on
 * @param {number} count of all bars
 * @returns {(bar: number) => Run} the run when the pointer is over a bar
 */
export function dragged(target, run, from, count) {
  /** @type {(a: number, b: number) => Run} */
  const between = (a, b) => ({ first: Math.min(a, b), length: Math.abs(a - b) + 1 });
  if (run) {
    const { first, length } = run;
    const last = first + length - 1;
    // A handle lies beside its bar, so it follows how far the pointer moves and not where it is.
    const shifted = (/** @type {number} */ end, /** @type {number} */ bar) => clamp(end + bar - from, 0, count - 1);
    if (target.matches(".start")) return (bar) => between(shifted(first, bar), last);
    if (target.matches(".end")) return (bar) => between(first, shifted(last, bar));
    if (target.matches(".brush") && length < count)
      return (bar) => ({ first: clamp(first + bar - from, 0, count - length), length });
  }
  return (bar) => between(clamp(from, 0, count - 1), clamp(bar, 0, count - 1));
}

/**
 * What a key makes of a run. With no run, it starts one at an end.
 * @param {KeyboardEvent} event
 * @param {Run | undefined} run
 * @param {number} count of all bars
 * @returns {Run | undefined} nothing if the key is not one of the brush's
 */
export function keyed({ key, shiftKey }, run, count) {
  const { first = 0, length = count } = run ?? {};
  /** @type {Record<string, number | undefined>} */
  const moves = {
    ArrowLeft: -1,
    ArrowDown: -1,
    ArrowRight: 1,
    ArrowUp: 1,
    PageDown: -length,
    PageUp: length,
    Home: -count,
    End: count,
  };
  const by = moves[key];
  if (by === undefined) return undefined;
  if (shiftKey) return { first, length: clamp(length + by, 1, count - first) };
  if (length < count) return { first: clamp(first + by, 0, count - length), length };
  const atEnd = key === "End" || (by < 0 && key !== "Home");
  return { first: atEnd ? count - 1 : 0, length: 1 };
}
