// Parallel Sets: an upright axis for each attribute, and ribbons coloured by the first and textured by the second.

import { svg } from "../dom.js";
import { valuesOf } from "../filter.js";
import { full, percent, short } from "../numbers.js";
import { detailed } from "../tip.js";
import { namedOn, sequenceOf } from "./axes.js";
import { placeRibbons } from "./layout.js";

/**
 * @typedef {import("./model.js").Band} Band
 * @typedef {import("./model.js").Axis} Axis
 *
 * @typedef {object} Chart
 * @property {string} id unique on the page
 * @property {import("./model.js").Model} model
 * @property {Map<Band, import("./layout.js").Span>} spans
 * @property {number[]} xs where each axis stands
 * @property {(band: Band) => string} colorOf for the bands of the first axis
 * @property {Map<string, number | undefined>} angles of the lines that the second axis's values have on the map
 * @property {(axis: Axis, band: Band) => void} choose
 */

export const barWidth = 8;
/** The room for labels to the left of the first axis and to the right of the last. */
export const labelRoom = 164;

/** @param {Chart} chart */
export function drawParallel(chart) {
  const { id, model, spans, angles } = chart;
  const textured = model.axes[1]?.bands ?? [];
  const patterns = textured.map((band, i) => {
    const angle = angles.get(band.label) ?? angles.get("other") ?? 90 * rank(model.axes[1], band);
    const patternTransform = `rotate(${-angle})`;
    const attributes = { id: `${id}-${i}`, width: 4, height: 4, patternUnits: "userSpaceOnUse", patternTransform };
    return svg("pattern", attributes, svg("rect", { width: 4, height: 1 }));
  });
  const texture = (/** @type {Band} */ band) => `url(#${id}-${textured.indexOf(band)})`;
  const ribbons = placeRibbons(model, spans).map((ribbon) => ({ ribbon, element: drawRibbon(chart, ribbon, texture) }));
  const highlight = (/** @type {Band | undefined} */ band, /** @type {number} */ a) => {
    for (const { ribbon, element } of ribbons) {
      const tells = a < 2 || a === ribbon.gap || a === ribbon.gap + 1;
      element.classList.toggle("faded", Boolean(band && tells && !ribbon.bands.includes(band)));
    }
  };
  const axes = model.axes.map((axis, a) =>
    svg(
      "g",
      { class: "axis", role: "group", "aria-label": axis.attribute.name, pointerleave: () => highlight(undefined, a) },
      ...axis.bands.map((band) => {
        const element = drawBand(chart, a, band, a === 1 ? texture(band) : undefined);
        element.addEventListener("pointerenter", () => highlight(band, a));
        return element;
      }),
    ),
  );
  // Labels of the inner axes lie on ribbons. A flood is the one way to give SVG text a background of its own size.
  const plate = svg(
    "filter",
    { id: `${id}-plate`, x: -0.02, y: 0, width: 1.04, height: 1 },
    svg("feFlood"),
    svg("feComposite", { in: "SourceGraphic" }),
  );
  return [svg("defs", {}, plate, ...patterns), ...ribbons.map(({ element }) => element), ...axes];
}

/**
 * A band's place from 0 to 1. Among few values it is that in the whole dataset, so that no selection alters a texture.
 * @param {Axis} axis
 * @param {Band} band
 */
function rank({ attribute, bands }, band) {
  const values = sequenceOf(attribute) ?? valuesOf(attribute);
  const [place, among] =
    values.length > namedOn(attribute)
      ? [bands.indexOf(band), bands.length]
      : [values.indexOf(band.label), values.length];
  return place / Math.max(among - 1, 1);
}

/**
 * @param {Chart} chart
 * @param {import("./layout.js").Ribbon} ribbon
 * @param {(band: Band) => string} texture
 */
function drawRibbon({ model, xs, colorOf }, { gap, bands, count, from, to }, texture) {
  const [left, right] = [xs[gap] + barWidth, xs[gap + 1]];
  const middle = (left + right) / 2;
  const [fromEnd, toEnd] = [from.top + from.size, to.top + to.size];
  const upper = `M${left} ${from.top}C${middle} ${from.top} ${middle} ${to.top} ${right} ${to.top}`;
  const d = `${upper}V${toEnd}C${middle} ${toEnd} ${middle} ${fromEnd} ${left} ${fromEnd}Z`;
  const details = () => ({ title: bands.map(({ label }) => label).join(" · "), rows: share(count, model.total) });
  return svg(
    "g",
    // Chromium would make a tab stop of any shape that listens for the focus.
    { class: "ribbon", tabindex: -1, ...detailed(details) },
    // The outline keeps a ribbon thinner than a pixel in sight.
    svg("path", { d, fill: colorOf(bands[0]), stroke: colorOf(bands[0]), "stroke-width": 0.25 }),
    svg("path", { d, fill: texture(bands[1]) }),
  );
}

/**
 * @param {Chart} chart
 * @param {number} a the index of the axis
 * @param {Band} band
 * @param {string | undefined} texture
 */
function drawBand({ id, model, spans, xs, colorOf, choose }, a, band, texture) {
  const axis = model.axes[a];
  const { top, size } = /** @type {import("./layout.js").Span} */ (spans.get(band));
  const middle = top + size / 2;
  const bar = { x: xs[a], y: middle - Math.max(size, 1.5) / 2, width: barWidth, height: Math.max(size, 1.5) };
  const leftward = a === 0 && model.axes.length > 1;
  const inner = a > 0 && a < model.axes.length - 1;
  const name = band.other ? `other (${band.values.length})…` : clipped(band.label, 18);
  const reach = Math.min(name.length * 6.5 + 44, labelRoom - barWidth);
  const target = Math.max(size, 16);
  const details = () => ({
    title: `${axis.attribute.name}: ${band.label}`,
    note: band.other ? `${band.values.length} values, not drawn to scale. Click to list them.` : undefined,
    rows: share(band.count, model.total),
  });
  const activate = () => choose(axis, band);
  return svg(
    "g",
    {
      class: `value${band.count ? "" : " empty"}`,
      role: "button",
      tabindex: 0,
      "aria-label": `${band.label}: ${full(band.count)}`,
      "aria-pressed": band.other ? undefined : band.chosen,
      "aria-haspopup": band.other ? "dialog" : undefined,
      "data-key": JSON.stringify([id, axis.attribute.name, band.other, band.label]),
      click: activate,
      keydown: (event) => {
        if (event.key !== "Enter" && event.key !== " ") return;
        event.preventDefault();
        activate();
      },
      ...detailed(details),
    },
    svg("rect", {
      class: "target",
      x: xs[a] - (leftward ? reach : 0),
      y: middle - target / 2,
      width: reach + barWidth,
      height: target,
    }),
    svg("rect", { class: "bar", ...bar, "--ink": a === 0 ? colorOf(band) : undefined }),
    texture && svg("rect", { ...bar, fill: texture }),
    svg(
      "text",
      {
        x: leftward ? xs[a] - 6 : xs[a] + barWidth + 6,
        y: middle + 4,
        "text-anchor": leftward ? "end" : "start",
        filter: inner ? `url(#${id}-plate)` : undefined,
      },
      name,
      band.count > 0 && svg("tspan", { dx: 5 }, short(band.count)),
    ),
  );
}

/**
 * @param {number} count
 * @param {number} total
 */
function share(count, total) {
  return [
    { label: "Count", value: full(count) },
    { label: "Of the selection", value: percent(total && count / total) },
  ];
}

/**
 * @param {string} text
 * @param {number} most
 */
function clipped(text, most) {
  const letters = [...text];
  return letters.length > most + 2 ? `${letters.slice(0, most).join("")}…` : text;
}
