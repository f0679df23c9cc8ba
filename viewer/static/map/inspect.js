// The counts of the bin under the pointer, or at the centre for the keyboard.

import { getJSON } from "../api.js";
import { written } from "../axis.js";
import { full } from "../numbers.js";
import { layerQuery } from "../scene.js";
import { axesOf, tidy, tileSize } from "../space.js";
import { hideTip, showTip } from "../tip.js";

const restMs = 60;
const mostRows = 12;

/**
 * @param {import("./pane.js").Pane} pane
 * @param {() => import("../scene.js").Scene} scene
 */
export function inspectOn(pane, scene) {
  let timer = 0;
  let latest = 0;

  function cancel() {
    clearTimeout(timer);
    return ++latest;
  }

  /**
   * @param {L.Point} pixel
   * @param {boolean} asked by a click or a key, so that even an empty bin deserves an answer
   */
  async function inspect(pixel, asked) {
    const turn = cancel();
    const shown = scene();
    const [x, y] = pane.dataAt([Math.floor(pixel.x) + 0.5, Math.floor(pixel.y) + 0.5]);
    const query = { z: pane.leaflet.getZoom(), x, y, ...layerQuery(shown) };
    const found = await getJSON(`${shown.path}/inspect`, query).then(
      (/** @type {import("../api.js").Inspection} */ bin) =>
        (asked || bin.total || bin.name || bin.value) && details(bin, placeOf(pane, [x, y])),
      (error) => asked && { title: error.message, rows: [] },
    );
    if (turn !== latest) return;
    const { left, top } = pane.element.getBoundingClientRect();
    if (found) showTip(left + pixel.x, top + pixel.y, found);
    else hideTip();
  }

  pane.leaflet.on("mousemove", ({ containerPoint }) => {
    cancel();
    timer = setTimeout(inspect, restMs, containerPoint, false);
  });
  pane.leaflet.on("click", ({ containerPoint }) => inspect(containerPoint, true));
  pane.leaflet.on("mouseout movestart blur unload", () => {
    cancel();
    hideTip();
  });
  pane.element.addEventListener("keydown", ({ key }) => {
    if (key === "Enter") inspect(pane.leaflet.getSize().divideBy(2), true);
  });
}

/**
 * Words a position on a plane. A map needs no words.
 * @param {import("./pane.js").Pane} pane
 * @param {import("../space.js").Point} point
 */
function placeOf({ dataset, leaflet }, point) {
  if (!dataset.extent) return "";
  const zoom = leaflet.getZoom();
  const values = tidy(dataset, point, zoom - 3); // Three zooms out, its last digit is about a pixel.
  const texts = axesOf(dataset).map(({ kind, length }, i) => {
    const pixel = Math.abs(length) / (tileSize * 2 ** zoom);
    return `${dataset.columns?.[i] || "xy"[i]} ${written(kind, values[i], pixel)}`;
  });
  return texts.join(", ");
}

/**
 * @param {import("../api.js").Inspection} bin
 * @param {string} place
 * @returns {import("../tip.js").Details}
 */
function details({ bin, name, quantity, classes, total, value, valueName, valueLabel }, place) {
  const present = classes.filter(({ value }) => value > 0).sort((a, b) => b.value - a.value);
  const rows = present
    .slice(0, mostRows)
    .map(({ label, color, value }) => ({ label, color: valueName ? undefined : color, value: full(value) }));
  return {
    title: name || place || `This ${bin}`,
    figure: valueName ? { label: valueName, value: valueWords(value, valueLabel) } : undefined,
    note: quantity,
    rows: rows.length === 1 ? rows : [...rows, { label: "Total", value: full(total) }],
  };
}

/**
 * The server's label knows a value's unit, but shortens a large number, which a tip should give in full.
 * @param {number | null | undefined} value
 */
function valueWords(value, label = "") {
  if (typeof value !== "number") return "none";
  return Math.abs(value) < 1000 ? label : full(value);
}
