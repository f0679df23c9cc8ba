// The headings over a chart, which move axes and sort rows.

import { button, html } from "../dom.js";
import { iconButton } from "../icons.js";
import { state, update } from "../state.js";

/**
 * The map is coloured by the first axis, so a new first axis recolours it.
 * @param {string[]} names of the axes, in order
 * @param {number} from
 * @param {number} to
 */
function move(names, from, to) {
  if (from < 0 || from === to || to < 0 || to >= names.length) return;
  const axis = names.toSpliced(from, 1).toSpliced(to, 0, names[from]);
  update(axis[0] === names[0] ? { axis } : { axis, by: axis[0], frame: undefined });
}

/**
 * @param {string[]} names
 * @param {number} a
 * @param {number} x
 */
export function axisHeading(names, a, x) {
  const name = names[a];
  const arrow = (/** @type {"left" | "right"} */ side, /** @type {number} */ to) =>
    names.length > 1 &&
    iconButton(side, `Move ${name} ${side}`, {
      // Unlike `disabled`, this keeps the focus on an axis that has just reached the end.
      "aria-disabled": to < 0 || to >= names.length,
      "data-key": `${side} ${name}`,
      click: () => move(names, a, to),
    });
  const attributes = {
    class: "heading axis-heading",
    draggable: "true",
    "--x": `${x}px`,
    dragstart: (/** @type {DragEvent} */ event) => event.dataTransfer?.setData("text/plain", name),
    dragover: (/** @type {DragEvent} */ event) => event.preventDefault(),
    drop: (/** @type {DragEvent} */ event) => {
      event.preventDefault();
      move(names, names.indexOf(event.dataTransfer?.getData("text/plain") ?? ""), a);
    },
  };
  const title = a === names.length - 1 ? sorter("name", name, `Sort by ${name}`) : html("span", {}, name);
  return html("div", attributes, arrow("left", a - 1), title, arrow("right", a + 1));
}

/**
 * @param {string} key a value of state.sort
 * @param {string} name
 * @param {number} x
 * @param {{remark?: string, width?: number}} more
 */
export function columnHeading(key, name, x, { remark, width } = {}) {
  const title = sorter(key, name, `Sort by ${name}`);
  return html(
    "div",
    { class: "heading", "--x": `${x}px`, "--room": width && `${width}px` },
    title,
    remark && html("small", {}, remark),
  );
}

/**
 * A click sorts by a key, the next reverses it, and the third goes back to the axis's own order.
 * @param {string} key
 * @param {string} text
 * @param {string} label
 */
function sorter(key, text, label) {
  const turn = [key, `-${key}`].indexOf(state.sort);
  const arrow = (key === "name" ? [" ↑", " ↓"] : [" ↓", " ↑"])[turn];
  const click = () => update({ sort: [key, `-${key}`, ""][turn + 1] }, "replace");
  return button({ title: label, "aria-label": label, "aria-pressed": turn >= 0, "data-key": key, click }, text, arrow);
}
