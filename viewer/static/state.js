// All that the page shows, kept in the fragment of its URL. Views read `state` and call `update`.

import { withQuery } from "./api.js";
import { clamp } from "./numbers.js";

/**
 * @typedef {import("./api.js").Box} Box
 * @typedef {[zoom: number, x: number, y: number]} View the centre is in data coordinates
 * @typedef {{box: Box | undefined, filter: string[], time: string}} Selection the filter has terms ATTRIBUTE:VALUE
 * @typedef {ReturnType<typeof read>} State
 */

export const maxZoom = 24;

/** Where the panels share one place under the map. The style sheets have the same width. */
export const narrow = matchMedia("(max-width: 760px)");

/** Whether animations wait until the user starts them. */
export const prefersStill = matchMedia("(prefers-reduced-motion: reduce)").matches;

/** @param {string} fragment */
export function read(fragment) {
  const params = new URLSearchParams(fragment);
  const text = (/** @type {string} */ name) => params.get(name) ?? "";
  const numbers = (/** @type {string} */ name, /** @type {number} */ length) => {
    const list = text(name).split(",").map(Number.parseFloat);
    return list.length === length && list.every(Number.isFinite) ? list : undefined;
  };
  const box = (/** @type {string} */ name) => {
    const sides = /** @type {Box | undefined} */ (numbers(name, 4));
    return sides && sides[1] <= sides[3] ? sides : undefined;
  };
  const view = /** @type {View | undefined} */ (numbers("view", 3));
  if (view) view[0] = clamp(Math.round(view[0]), 0, maxZoom);
  return {
    dataset: text("dataset"),
    style: text("style"),
    by: text("by"),
    filter: params.getAll("filter"),
    exclude: params.getAll("exclude"),
    /** What a bin shows in place of its classes, such as "mean:fare". */
    value: text("value"),
    // These four are ranges of time, as the server reads them.
    time: text("time"),
    /** What a change is measured from. */
    since: text("since"),
    /** The range whose scale every frame has. */
    hold: text("hold"),
    /** What the timeline covers, if not all of the dataset's time. */
    span: text("span"),
    /** Not "" while `time` moves along the timeline by itself. */
    play: text("play"),
    regions: text("regions"),
    /** Not "" while places, or a plane's classes, are named on the map. */
    names: text("names"),
    /** Absent: the bulk of the data. */
    view,
    /** Absent: the animation plays. */
    frame: numbers("frame", 1)?.[0],
    /** "" for outlines, "none", "osm" or a URL template. */
    base: text("base"),
    credit: text("credit"),
    theme: text("theme"),
    // These three are "" until the user chooses, and then follow the size of the screen.
    panel: text("panel"),
    sets: text("sets"),
    legend: text("legend"),
    axis: params.getAll("axis"),
    /** The attributes whose axes have been removed. */
    noaxis: params.getAll("noaxis"),
    /** How many values an axis names. */
    top: numbers("top", 1)?.[0],
    /** "count", "name" or "measure:NAME", after a "-" for the reverse order. */
    sort: text("sort"),
    mark: text("mark"),
    box: box("box"),
    /** Not "" while an earlier selection, of the keys below, is kept for comparison. */
    pin: text("pin"),
    /** Absent: the open dataset. Only another has a `pinby` of its own. */
    pindataset: text("pindataset"),
    pinby: text("pinby"),
    pinbox: box("pinbox"),
    pinfilter: params.getAll("pinfilter"),
    pinexclude: params.getAll("pinexclude"),
    pintime: text("pintime"),
    /** "together" or "apart", if the pinned selection has a map of its own. */
    maps: text("maps"),
    /** The centre of that map, while it is apart. */
    pinview: numbers("pinview", 2),
    /** The JSON of an edited style, which is drawn in place of `style`. */
    draft: text("draft"),
  };
}

/** @param {State} state */
function write({ view, box, pinbox, pinview, ...rest }) {
  const lists = { view: view?.join(), box: box?.join(), pinbox: pinbox?.join(), pinview: pinview?.join() };
  const query = withQuery("", { ...rest, ...lists });
  return `#${query.slice(1).replaceAll("%2C", ",").replaceAll("%3A", ":").replaceAll("%2F", "/")}`;
}

export let state = read(location.hash.slice(1));

const changes = new EventTarget();

/** @param {() => void} listener */
export function onChange(listener) {
  changes.addEventListener("change", listener);
}

/**
 * @param {Partial<State>} patch
 * @param {"push" | "replace"} step whether the Back button should undo it
 */
export function update(patch, step = "push") {
  state = { ...state, ...patch };
  const url = write(state);
  if (url !== location.hash) history[`${step}State`](null, "", url);
  changes.dispatchEvent(new Event("change"));
}

/**
 * Opens a dataset, and drops all that was about the last one.
 * @param {string} dataset
 * @param {Partial<State>} [kept] what is not to be dropped
 */
export function openDataset(dataset, kept) {
  const { style, draft, names, base, credit, theme, panel, sets, legend, mark } = state;
  update({ ...read(""), dataset, style, draft, names, base, credit, theme, panel, sets, legend, mark, ...kept });
}

addEventListener("popstate", () => {
  state = read(location.hash.slice(1));
  changes.dispatchEvent(new Event("change"));
});
