// The one card of details, which follows the pointer or the keyboard's focus.

import { byId, fill, html } from "./dom.js";
import { swatch } from "./icons.js";

/**
 * @typedef {{label: string, value: string, color?: string}} Row
 * @typedef {{title: string, figure?: Row, note?: string, rows: Row[]}} Details the figure stands out, above the rows
 */

const tip = byId("tip");

/**
 * @param {number} x in the window
 * @param {number} y
 * @param {Details} details
 */
export function showTip(x, y, { title, figure, note, rows }) {
  const lines = rows.map(({ label, value, color }) =>
    html("tr", {}, html("th", {}, color && swatch(color), label), html("td", {}, value)),
  );
  const lead = figure && html("p", { class: "figure" }, html("b", {}, figure.value), figure.label);
  fill(tip, html("strong", {}, title), lead, note && html("p", {}, note), html("table", {}, ...lines));
  tip.hidden = false;
  const beside = (/** @type {number} */ at, /** @type {number} */ size, /** @type {number} */ room) =>
    `${Math.max(4, at + 14 + size < room ? at + 14 : at - 14 - size)}px`;
  tip.style.translate = `${beside(x, tip.offsetWidth, innerWidth)} ${beside(y, tip.offsetHeight, innerHeight)}`;
}

export function hideTip() {
  tip.hidden = true;
}

/**
 * The listeners that give an element details on hover and on focus.
 * @param {() => Details} details
 * @returns {import("./dom.js").Attributes}
 */
export function detailed(details) {
  const point = (/** @type {PointerEvent} */ event) => showTip(event.clientX, event.clientY, details());
  return {
    pointermove: point,
    pointerdown: point,
    // A finger leaves as soon as it lifts.
    pointerleave: (event) => event.pointerType === "touch" || hideTip(),
    focus: ({ target }) => {
      const { left, top } = target.getBoundingClientRect();
      if (target.matches(":focus-visible")) showTip(left, top, details());
    },
    blur: hideTip,
  };
}

addEventListener("keydown", ({ key }) => key === "Escape" && hideTip());
addEventListener("pointerdown", hideTip, { capture: true });
