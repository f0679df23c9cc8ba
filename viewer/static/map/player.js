// Plays the frames of an animated style. The URL holds a frame only while it is paused.

import { byId, fill, html } from "../dom.js";
import { iconButton, swatch } from "../icons.js";
import { prefersStill, state, update } from "../state.js";

const player = byId("player");
const toggle = html("span");
const label = html("output", { "aria-live": "off" });
const slider = html("input", {
  type: "range",
  min: 0,
  "aria-label": "Frame",
  input: () => update({ frame: slider.valueAsNumber }, "replace"),
});
fill(player, toggle, slider, label);

let timer = 0;
let frame = 0;
let mayPlay = !prefersStill;

/**
 * @param {import("../scene.js").Scene | undefined} scene if absent, the player stops and hides
 * @param {(frame: number) => void} show
 */
export function showPlayer(scene, show) {
  clearInterval(timer);
  player.hidden = !scene;
  if (!scene) return;
  const { classes, interval = 1 } = scene.legend;
  const playing = mayPlay && state.frame === undefined;

  const go = (/** @type {number} */ to) => {
    frame = to % classes.length;
    slider.valueAsNumber = frame;
    slider.ariaValueText = classes[frame].label;
    fill(label, swatch(classes[frame].color), classes[frame].label);
    show(frame);
  };
  const click = () => {
    mayPlay = true;
    update({ frame: playing ? frame : undefined }, "replace");
  };
  slider.max = String(classes.length - 1);
  fill(toggle, iconButton(playing ? "pause" : "play", playing ? "Pause" : "Play", { click, "data-key": "play" }));
  go(playing ? frame : scene.frame);
  if (playing) timer = setInterval(() => go(frame + 1), interval * 1000);
}
