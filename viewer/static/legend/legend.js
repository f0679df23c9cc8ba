// The legend's key, where a click hides a class and "only" isolates it.

import { button, byId, fill, html, watcher } from "../dom.js";
import { keeping, kept, toURL } from "../filter.js";
import { totalWords } from "../numbers.js";
import { narrow, state, update } from "../state.js";
import { rangeWords } from "../time/range.js";
import { scaleParts } from "./scale.js";

const card = byId("legend", HTMLDetailsElement);
const summary = /** @type {HTMLElement} */ (card.firstElementChild);
const changed = watcher();

/** @param {import("../scene.js").Scene} scene */
export function showLegend(scene) {
  const { legend, classes, filter } = scene;
  card.hidden = false;
  card.open = state.legend ? state.legend === "open" : !narrow.matches;
  const { summed } = legend;
  fill(summary, (card.open && !summed && legend.title) || "Legend");
  fill(byId("when"), ...ranges(scene));
  if (!changed(legend, classes, filter)) return;
  fill(byId("key"), !summed && html("ul", {}, ...classes.map((entry) => row(scene, entry))));
  fill(byId("scale"), ...(legend.classes.length ? scaleParts(legend) : [html("p", {}, "Nothing passes the filters.")]));
}

/**
 * Says which times the map shows.
 * @param {import("../scene.js").Scene} scene
 */
function ranges({ dataset, time, since }) {
  return [
    time && html("strong", {}, rangeWords(time, dataset)),
    since && html("p", {}, `against ${rangeWords(since, dataset)}`),
  ].filter(Boolean);
}

/**
 * @param {import("../scene.js").Scene} scene
 * @param {import("../api.js").Class} entry
 */
function row({ dataset, legend, attribute, filter }, { name, label, color, values, angle }) {
  const total = legend.classes.find((drawn) => drawn.name === name)?.total ?? 0;
  const hatch = angle === undefined ? undefined : `${angle + 90}deg`;
  const parts = [
    html("i", { class: hatch ? "swatch hatched" : "swatch", "--ink": color, "--angle": hatch }),
    html("span", { class: "name" }, label),
  ];
  const { brief, exact } = totalWords(total, legend.unit);
  const count = html("span", { class: "count", title: exact }, brief);
  if (!attribute) return html("li", {}, html("div", { class: "class" }, ...parts), count);

  const [pass, own] = [kept(filter, attribute), new Set(values)];
  const visible = values.some((value) => pass.has(value));
  const others = [...pass].filter((value) => !own.has(value));
  const alone = others.length === 0;
  const keep = (/** @type {string[]} */ wanted) => () =>
    update(toURL(keeping(filter, attribute, wanted), dataset.attributes));
  const toggle = keep(visible ? others : [...pass, ...values]);
  const isolate = keep(alone ? [] : values);
  const action = alone ? "Show all classes" : `Show only ${label}`;
  return html(
    "li",
    {},
    button(
      { class: "class", "aria-pressed": visible, "data-key": `class ${name}`, title: label, click: toggle },
      ...parts,
    ),
    button({ class: "only", "aria-label": action, "data-key": `only ${name}`, click: isolate }, alone ? "all" : "only"),
    visible && count,
  );
}

summary.addEventListener("click", (event) => {
  event.preventDefault();
  update({ legend: card.open ? "closed" : "open" }, "replace");
});
