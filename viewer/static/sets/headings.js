// The headings over a chart, which move and remove axes and sort rows.

import { button, html } from "../dom.js";
import { icon, iconButton } from "../icons.js";
import { state, update } from "../state.js";

/**
 * @typedef {object} Row the axes of one dataset
 * @property {string[]} names in order
 * @property {"by" | "pinby"} byKey where the state keeps the first
 */

/**
 * The map is coloured by the first axis, so a new first axis recolours it.
 * @param {Row} row
 * @param {string[]} order its new names
 */
function reordered({ names, byKey }, order) {
  const axis = [...order, ...state.axis.filter((name) => !names.includes(name))];
  return order[0] === names[0] ? { axis } : { axis, [byKey]: order[0], frame: undefined };
}

/**
 * @param {Row} row
 * @param {number} from
 * @param {number} to
 */
function move(row, from, to) {
  const { names } = row;
  if (from < 0 || from === to || to < 0 || to >= names.length) return;
  update(reordered(row, names.toSpliced(from, 1).toSpliced(to, 0, names[from])));
}

/**
 * A button that brings a removed axis back, as the last.
 * @param {string} name
 * @param {string[]} names of the axes that are shown
 */
export function restorer(name, names) {
  const click = () => update({ axis: [...names, name], noaxis: state.noaxis.filter((other) => other !== name) });
  const label = `Add the axis ${name}`;
  return button({ title: label, "aria-label": label, click }, icon("plus"), name);
}

/**
 * @param {Row} row
 * @param {number} a
 * @param {number} x
 */
export function axisHeading(row, a, x) {
  const { names } = row;
  const name = names[a];
  const arrow = (/** @type {"left" | "right"} */ side, /** @type {number} */ to) =>
    names.length > 1 &&
    iconButton(side, `Move ${name} ${side}`, {
      // Unlike `disabled`, this keeps the focus on an axis that has just reached the end.
      "aria-disabled": to < 0 || to >= names.length,
      "data-key": `${side} ${name}`,
      click: () => move(row, a, to),
    });
  const attributes = {
    class: "heading axis-heading",
    draggable: "true",
    "--x": `${x}px`,
    dragstart: (/** @type {DragEvent} */ event) => event.dataTransfer?.setData("text/plain", name),
    dragover: (/** @type {DragEvent} */ event) => event.preventDefault(),
    drop: (/** @type {DragEvent} */ event) => {
      event.preventDefault();
      move(row, names.indexOf(event.dataTransfer?.getData("text/plain") ?? ""), a);
    },
  };
  const title = a === names.length - 1 ? sorter("name", name, `Sort by ${name}`) : html("span", {}, name);
  const remove = () => update({ ...reordered(row, names.toSpliced(a, 1)), noaxis: [...state.noaxis, name] });
  const remover = names.length > 1 && iconButton("close", `Remove the axis ${name}`, { click: remove });
  return html("div", attributes, arrow("left", a - 1), title, arrow("right", a + 1), remover);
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
