// Base maps. One on another host is loaded only after the user has picked it in this tab, so a link cannot do it.

import { maxZoom, state } from "../state.js";
import { outlinesLayer } from "./outlines.js";

const osm = {
  url: "https://tile.openstreetmap.org/{z}/{x}/{y}.png",
  credit: '© <a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a> contributors',
};

/** @type {Set<string>} */
const picked = new Set();

/** @param {string} base a value of state.base */
export function allow(base) {
  picked.add(base);
  try {
    sessionStorage.setItem("base", base);
  } catch {
    // Without storage the user is asked again after a reload.
  }
}

/** @param {string} base */
function allowed(base) {
  try {
    return picked.has(base) || sessionStorage.getItem("base") === base;
  } catch {
    return false;
  }
}

/**
 * The host of an XYZ template, or "" if it is not one that Leaflet can fill in.
 * @param {string} url
 */
export function hostOf(url) {
  const plain = url.replace(/\{(?:[szxyr]|-y)\}/g, "a");
  const complete = [/^https?:\/\//, /\{z\}/, /\{x\}/, /\{-?y\}/].every((part) => part.test(url));
  return complete && !/[{}]/.test(plain) && URL.canParse(plain) ? new URL(plain).host : "";
}

/**
 * The base map to draw. `waiting` is the host of one that the state names and the user has yet to allow.
 * @param {import("../api.js").Dataset} dataset
 * @returns {{url?: string, outlines?: boolean, credit: string, waiting?: string}}
 */
export function baseMap(dataset) {
  if (dataset.extent || state.base === "none") return { credit: "" };
  const { url, credit } = state.base === "osm" ? osm : { url: state.base, credit: state.credit };
  const host = hostOf(url);
  if (host && allowed(state.base)) return { url, credit: credit || host };
  return { outlines: true, credit: "Natural Earth", waiting: host };
}

/**
 * @param {ReturnType<typeof baseMap>} base
 * @param {boolean} dark
 */
export function baseLayer({ url, outlines }, dark) {
  if (url) return L.tileLayer(url, { maxZoom, maxNativeZoom: 19, zIndex: 0, className: dark ? "base dimmed" : "base" });
  return outlines ? outlinesLayer(dark) : undefined;
}
