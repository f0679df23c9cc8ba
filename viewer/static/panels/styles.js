// The style picker, whose thumbnails are tiles of the user's own data.

import { getJSON, layerPath, Refusal, withQuery } from "../api.js";
import { byId, fill, html, watcher } from "../dom.js";
import { outlinesTile } from "../map/outlines.js";
import { clamp } from "../numbers.js";
import { fit, tileSize, toWorld } from "../space.js";
import { update } from "../state.js";
import { groundIsDark, pageIsDark } from "../theme.js";

/** @typedef {import("../scene.js").Subject} Subject */

const list = byId("thumbnails");
const changed = watcher();
const choiceChanged = watcher();

/** @type {WeakMap<Element, () => void>} */
const painters = new WeakMap();
// Each thumbnail costs the server a scale and a tile, so only those in sight are asked for.
const sight = new IntersectionObserver((entries) => {
  for (const { target } of entries.filter(({ isIntersecting }) => isIntersecting)) {
    sight.unobserve(target);
    painters.get(target)?.();
  }
});

/** @param {Subject} subject */
export function showStyles(subject) {
  const { catalog, dataset, style, draft } = subject;
  if (changed(dataset.name, dataset.id, catalog.styles, previewQuery(subject), pageIsDark())) {
    sight.disconnect();
    fill(list, ...catalog.styles.map((entry) => choice(subject, entry)));
  }
  for (const radio of list.querySelectorAll("input")) radio.checked = !draft && radio.value === style.name;
  if (choiceChanged(style.name, byId("styles").hidden))
    list.querySelector(":checked")?.scrollIntoView({ block: "nearest", inline: "nearest" });
  fill(byId("description"), draft ? `Your edit of ${style.name}` : style.description);
}

/**
 * @param {Subject} subject
 * @param {{name: string, description: string}} style
 */
function choice(subject, { name, description }) {
  const change = () => update({ style: name, draft: "", frame: undefined });
  const frame = html("span", { class: "thumbnail" });
  painters.set(frame, () => paint(frame, subject, name).catch((error) => fill(frame, excuse(error))));
  sight.observe(frame);
  const radio = html("input", {
    type: "radio",
    name: "style",
    value: name,
    "aria-label": name,
    "data-key": name,
    change,
  });
  return html("label", { title: description }, radio, frame, html("span", {}, name));
}

/**
 * Thumbnails are of all the rows, so that they stay as they are while the filter and the time change.
 * @param {Subject} subject
 */
function previewQuery({ by, value, regions }) {
  return { by, value: value === "change" ? "" : value, regions };
}

/** @param {Error} error */
function excuse(error) {
  return error instanceof Refusal && error.status === 400 ? "Does not fit this dataset" : "No preview";
}

/**
 * Shows the part of one tile that lies round the data's median.
 * @param {HTMLElement} frame
 * @param {Subject} subject
 * @param {string} style
 */
async function paint(frame, subject, style) {
  const { dataset } = subject;
  const query = previewQuery(subject);
  const [z] = dataset.extent ? fit(dataset, 400, 400) : fit(dataset, 1600, 1000);
  const [u, v] = toWorld(dataset, dataset.center).map((at) => clamp(at, 0, 1 - 1e-9) * 2 ** z);
  const [x, y] = [Math.floor(u), Math.floor(v)];
  const path = layerPath(dataset, style);
  const dark = groundIsDark(await getJSON(`${path}/legend.json`, { z, ...query }));
  const src = withQuery(`${path}/${z}/${x}/${y}${devicePixelRatio > 1 ? "@2x" : ""}.png`, query);
  frame.style.colorScheme = dark ? "dark" : "light";
  frame.style.setProperty("--x", `${Math.round((u - x) * tileSize)}px`);
  frame.style.setProperty("--y", `${Math.round((v - y) * tileSize)}px`);
  fill(frame, !dataset.extent && outlinesTile({ x, y, z }, dark), html("img", { src, alt: "" }));
}
