// The timeline under the map: a histogram with a brush for `time`, and another for `since` while a change is shown.

import { button, byId, fill, html } from "../dom.js";
import { iconButton } from "../icons.js";
import { clamp, totalWords } from "../numbers.js";
import { state, update } from "../state.js";
import { hideTip, showTip } from "../tip.js";
import { countOf, loadBars, runOf, textOf } from "./bars.js";
import { brushElement, dragged, keyed } from "./brush.js";
import { beginMoves, cancelMoves, moveTo, pending } from "./frames.js";
import { barAt, drawHistogram, placeOf } from "./histogram.js";
import { playing, togglePlay } from "./play.js";
import { hasTime, rangeWords, readRange } from "./range.js";

/**
 * @typedef {import("./brush.js").Key} Key
 * @typedef {import("./bars.js").Run} Run
 */

const timeline = byId("timeline");
const track = byId("track");
const histogram = /** @type {Element} */ (track.firstElementChild);
const brushes = {
  since: brushElement("since", "Range to compare with", (event) => press("since", event)),
  time: brushElement("time", "Range of time", (event) => press("time", event)),
};
// The buttons are made once, since one that was replaced at each frame would miss a click.
const playButton = html("span");
const readouts = { time: readout("time"), since: readout("since") };
const against = html("span", { class: "count" }, "against");
const closer = iconButton("closer", "Zoom the timeline to the range", { click: () => update({ span: state.time }) });
const further = iconButton("further", "Show the whole timeline", { click: () => update({ span: "" }) });
const clearButton = iconButton("close", "Clear the range", { click: clear });
const tools = html("div", {}, closer, further, clearButton);
fill(/** @type {Element} */ (timeline.firstElementChild), playButton, readouts.time, against, readouts.since, tools);
track.append(brushes.since, brushes.time);

/** @type {import("../scene.js").Subject} */
let subject;
/** @type {import("./bars.js").Bar[]} */
let bars = [];
/** @type {Key} the range that a new drag draws */
let active = "time";

/** @type {(key: Key) => string} a range as the user last put it, which the map may not have reached */
const textAt = (key) => pending()[key] ?? subject[key];
const rangeAt = (/** @type {Key} */ key) => readRange(textAt(key), subject.dataset);
const runAt = (/** @type {Key} */ key) => runOf(bars, rangeAt(key));

/**
 * @param {import("../scene.js").Subject} latest
 * @param {() => boolean} current
 * @returns {Promise<import("./bars.js").Bar[]>}
 */
export async function showTimeline(latest, current) {
  if (latest.dataset.id !== subject?.dataset.id || latest.span !== subject.span) bars = [];
  subject = latest;
  timeline.hidden = !hasTime(subject.dataset);
  if (timeline.hidden) return [];
  draw();
  const loaded = await loadBars(latest);
  if (current()) {
    bars = loaded;
    draw();
  }
  return loaded;
}

function draw() {
  if (!subject.since) active = "time";
  drawHeader();
  drawBrush("time");
  drawBrush("since");
  const [time, since] = [rangeAt("time"), rangeAt("since")];
  const classOf = (/** @type {import("./bars.js").Bar} */ bar) =>
    !time || runOf([bar], time) ? "time" : runOf([bar], since) ? "since" : "";
  fill(histogram, ...(bars.length ? drawHistogram(bars, track.clientWidth, classOf) : []));
}

function drawHeader() {
  const { dataset, time, since, span } = subject;
  const action = playing() ? "Pause" : "Play";
  if (playButton.firstElementChild?.ariaLabel !== action)
    fill(playButton, iconButton(playing() ? "pause" : "play", action, { click: togglePlay, "data-key": "play" }));

  for (const key of /** @type {Key[]} */ (["time", "since"])) {
    const text = textAt(key);
    const run = runAt(key);
    // The bars give a range's count only if it is made of whole ones.
    const whole = run && rangeWords(textOf(bars, run), dataset) === rangeWords(text, dataset);
    const [words, count] = readouts[key].children;
    words.textContent = text ? rangeWords(text, dataset) : "All time";
    const total = whole ? totalWords(countOf(bars, run), dataset.unit).exact : "";
    count.textContent = total || (text ? "" : "Drag across the bars to choose a range");
    readouts[key].disabled = !since;
    readouts[key].ariaPressed = since ? String(key === active) : null;
  }
  readouts.since.hidden = against.hidden = !since;
  closer.hidden = !time || time === span || Boolean(since);
  further.hidden = !span;
  clearButton.hidden = time === span;
}

/**
 * A range's name and count. When there are two ranges, it chooses the one that a drag draws.
 * @param {Key} key
 */
function readout(key) {
  const click = () => {
    active = key;
    draw();
  };
  return button({ class: `readout ${key}`, click }, html("strong"), html("span", { class: "count" }));
}

/** @param {Key} key */
function drawBrush(key) {
  const brush = brushes[key];
  const range = rangeAt(key);
  const run = runAt(key);
  const [left, right] = range && run ? [range.start, range.end].map((at) => clamp(placeOf(bars, at), 0, 1)) : [0, 1];
  brush.hidden = key === "since" && !subject.since;
  brush.classList.toggle("unset", !run);
  brush.classList.toggle("active", key === active);
  brush.style.left = `${100 * left}%`;
  brush.style.width = `${100 * (right - left)}%`;
  brush.ariaValueMin = "0";
  brush.ariaValueMax = String(Math.max(bars.length - 1, 0));
  brush.ariaValueNow = String(run?.first ?? 0);
  brush.ariaValueText = readouts[key].children[0].textContent;
}

/**
 * @param {Key} key
 * @param {Run} run
 */
function move(key, run) {
  const text = textOf(bars, run);
  if (text === textAt(key)) return;
  // A held scale suits only ranges as long as the one that it was found for.
  const resized = run.length !== runAt(key)?.length;
  moveTo({ [key]: text, ...(resized && { hold: "" }) });
  draw();
}

/** Goes back to all that the timeline covers. A change cannot be shown without its ranges. */
function clear() {
  cancelMoves();
  update({ time: state.span, since: "", hold: "", play: "", value: state.value === "change" ? "" : state.value });
  brushes.time.focus({ preventScroll: true });
}

function pause() {
  if (playing()) togglePlay();
}

/**
 * @param {Key} key
 * @param {KeyboardEvent} event
 */
function press(key, event) {
  if (event.altKey || event.ctrlKey || event.metaKey || !bars.length) return;
  const run = keyed(event, runAt(key), bars.length);
  if (run) {
    pause();
    active = key;
    move(key, run);
  } else if (event.key === "Delete" || event.key === "Backspace") clear();
  else if (event.key === " ") togglePlay();
  else return;
  event.preventDefault();
}

/** @param {PointerEvent} event */
function barUnder({ clientX }) {
  const { left, width } = track.getBoundingClientRect();
  return barAt(bars, (clientX - left) / width);
}

/** @type {((bar: number) => Run) | undefined} */
let drag;

track.addEventListener("pointerdown", (event) => {
  if (event.button !== 0 || !bars.length) return;
  const target = /** @type {Element} */ (event.target);
  const brush = target.closest(".brush");
  if (brush) active = brush === brushes.since ? "since" : "time";
  drag = dragged(target, runAt(active), barUnder(event), bars.length);
  track.setPointerCapture(event.pointerId);
  pause();
  beginMoves();
  move(active, drag(barUnder(event)));
  draw();
});

track.addEventListener("pointermove", (event) => {
  const first = barUnder(event);
  if (drag) return move(active, drag(first));
  if (!bars[first]) return hideTip();
  const title = rangeWords(textOf(bars, { first, length: 1 }), subject.dataset);
  const { unit } = subject.dataset;
  const rows = [{ label: unit ? "length" : "count", value: totalWords(bars[first].count, unit).exact }];
  showTip(event.clientX, track.getBoundingClientRect().top - 76, { title, rows });
});

track.addEventListener("lostpointercapture", () => {
  drag = undefined;
  brushes[active].focus({ preventScroll: true });
});

track.addEventListener("pointerleave", hideTip);
