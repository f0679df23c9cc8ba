// Drawing a rectangle on a map, with a mouse, a finger or the keyboard.

import { byId, html } from "../dom.js";
import { iconButton } from "../icons.js";
import { update } from "../state.js";

/** @typedef {import("../space.js").Point} Point */

// A shorter drag is a slip of the hand.
const leastPixels = 4;

export const rectangleButton = iconButton("rectangle", "Select a rectangle", {
  "aria-pressed": false,
  click: () => {
    setDrawing(!drawing());
    if (drawing()) /** @type {HTMLElement} */ (document.querySelector(".map")).focus();
  },
});

export const drawing = () => rectangleButton.ariaPressed === "true";

/** @param {boolean} on */
function setDrawing(on) {
  rectangleButton.ariaPressed = String(on);
  byId("stage").classList.toggle("drawing", on);
  byId("hint").hidden = !on;
}

/**
 * @param {import("./pane.js").Pane} pane
 * @param {(box: import("../api.js").Box) => Partial<import("../state.js").State>} selecting
 */
export function selectOn(pane, selecting) {
  const select = (/** @type {import("../api.js").Box} */ box) => {
    setDrawing(false);
    update({ ...selecting(box), sets: "open" });
  };
  /** @type {Point | undefined} */
  let start;
  const at = (/** @type {PointerEvent} */ event) => /** @type {Point} */ ([event.offsetX, event.offsetY]);
  const band = html("div", { class: "band", hidden: true });
  const stop = () => {
    start = undefined;
    band.hidden = true;
  };
  // While drawing, this sheet lies over the map and keeps the pointer from Leaflet.
  const sheet = html("div", {
    class: "sheet",
    pointerdown: (event) => {
      start = at(event);
      sheet.setPointerCapture(event.pointerId);
    },
    pointermove: (event) => {
      if (!start) return;
      const [x, y] = at(event);
      band.hidden = false;
      band.style.translate = `${Math.min(x, start[0])}px ${Math.min(y, start[1])}px`;
      band.style.width = `${Math.abs(x - start[0])}px`;
      band.style.height = `${Math.abs(y - start[1])}px`;
    },
    pointerup: (event) => {
      const [from, to] = [start, at(event)];
      stop();
      if (drawing() && from?.every((v, i) => Math.abs(v - to[i]) >= leastPixels)) select(pane.boxBetween(from, to));
    },
    pointercancel: stop,
  });
  sheet.append(band);
  pane.element.after(sheet);
  pane.element.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || !drawing()) return;
    event.stopImmediatePropagation();
    select(pane.box);
  });
}

addEventListener("keydown", ({ key }) => key === "Escape" && setDrawing(false));
