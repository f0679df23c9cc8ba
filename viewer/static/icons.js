// The small pictures beside words and on buttons.

import { button, html, svg } from "./dom.js";

const paths = {
  plus: "M8 3v10M3 8h10",
  minus: "M3 8h10",
  fit: "M2.5 8 8 2.5 13.5 8M4 7v6.5h8V7",
  rectangle: "M2.5 5V3.5H4M7 3.5h2M12 3.5h1.5V5M13.5 7.5v1M13.5 11v1.5H12M9 12.5H7M4 12.5H2.5V11M2.5 8.5v-1",
  close: "M4.5 4.5l7 7M11.5 4.5l-7 7",
  left: "M10 4 6 8l4 4",
  right: "M6 4l4 4-4 4",
  play: "M5 3l8 5-8 5z",
  pause: "M5.5 3.5v9M10.5 3.5v9",
  closer: "M7 2.5a4.5 4.5 0 1 0 0 9 4.5 4.5 0 0 0 0-9M10.3 10.3 14 14M5 7h4M7 5v4",
  further: "M7 2.5a4.5 4.5 0 1 0 0 9 4.5 4.5 0 0 0 0-9M10.3 10.3 14 14M5 7h4",
  auto: "M8 2a6 6 0 1 0 0 12A6 6 0 0 0 8 2v12M10 3v10M12 4v8",
  light: "M8 5a3 3 0 1 0 0 6 3 3 0 0 0 0-6M8 1v1M8 14v1M1 8h1M14 8h1M3 3l.8.8M13 13l-.8-.8M3 13l.8-.8M13 3l-.8.8",
  dark: "M13.5 9.5a5.8 5.8 0 1 1-7-7 5 5 0 0 0 7 7z",
};

/** @param {keyof typeof paths} name */
export function icon(name) {
  return svg("svg", { class: "glyph", viewBox: "0 0 16 16", "aria-hidden": true }, svg("path", { d: paths[name] }));
}

/**
 * @param {keyof typeof paths} name
 * @param {string} label
 * @param {import("./dom.js").Attributes} attributes
 */
export function iconButton(name, label, attributes) {
  return button({ class: "icon", title: label, "aria-label": label, ...attributes }, icon(name));
}

/** @param {string} color */
export function swatch(color) {
  return html("i", { class: "swatch", "--ink": color });
}
