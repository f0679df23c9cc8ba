// The editor's controls for the common choices. Their options, ranges and defaults come from the server's schema.

import { fill, html } from "../dom.js";

/**
 * @typedef {Record<string, any>} Spec a style as parsed JSON, or a part of its schema
 *
 * @typedef {object} Choice
 * @property {string} label
 * @property {string} path its keys in a style, joined by dots
 * @property {"whole" | "any"} [number] if absent, the control is a list
 * @property {(spec: Spec, assemblyKeys: string[]) => unknown} [when] whether to show it; by default always
 */

// A texture with no "by" is of the dataset's second attribute, which the schema cannot say.
const textureBy = "compose.texture.by";
// With no floor, the lowest band of an equi-depth scale is not drawn.
const lowestBandInk = 0.15;
const regions = (/** @type {Spec} */ spec) => ["topojson", "geojson"].includes(spec.rebin?.type);

/**
 * Shows a choice only if a key of `compose` goes with the style's assembly.
 * @param {string} key
 * @returns {Choice["when"]}
 */
function assemblyTakes(key) {
  return (_, assemblyKeys) => assemblyKeys.includes(key);
}

/** @type {Choice[]} */
const choices = [
  { label: "Assembly", path: "compose.mix" },
  { label: "Mixing", path: "compose.mixing", when: assemblyTakes("mixing") },
  { label: "Glyph", path: "compose.glyphSpec.template", when: assemblyTakes("glyphSpec") },
  { label: "Mark size", path: "compose.size", number: "any", when: assemblyTakes("size") },
  { label: "Texture by", path: textureBy, when: assemblyTakes("texture") },
  { label: "Pattern", path: "compose.texture.pattern", when: (spec) => spec.compose?.texture },
  { label: "Bins", path: "rebin.type" },
  { label: "Boundaries", path: "rebin.url", when: regions },
  {
    label: "Bin size",
    path: "rebin.size",
    number: "whole",
    when: (spec) => (spec.rebin?.type ?? "none") !== "none" && !regions(spec),
  },
  { label: "Scale", path: "rescale.type" },
  { label: "Faintest ink", path: "rescale.floor", number: "any" },
  { label: "Smoothing", path: "smooth.radius", number: "any" },
];

/**
 * Makes every control once, so that none is replaced under the user's hand.
 * @param {Spec} schema
 * @param {import("../scene.js").Subject} subject
 * @param {(spec: Spec) => void} edit is given the style with one choice altered
 * @returns {{element: HTMLElement, show: (spec: Spec) => void}[]}
 */
export function choiceControls(schema, { catalog, dataset }, edit) {
  const names = dataset.attributes.map(({ name }) => name);
  /** @type {Record<string, string[]>} */
  const offered = { "rebin.url": catalog.boundaries, [textureBy]: ["", ...names] };
  const assemblies = ruleAt(schema, ["compose", "mix"]);
  /** @type {Map<unknown, string[]>} */
  const keysOfAssembly = new Map(Object.entries(assemblies["x-keys"]));

  return choices.map(({ label, path, number, when }) => {
    const keys = path.split(".");
    const rule = ruleAt(schema, keys);
    const range = { min: rule.minimum, max: rule.maximum, step: number === "any" ? number : 1 };
    const control = number ? html("input", { type: "number", placeholder: "default", ...range }) : html("select");
    const element = html("label", {}, label, control);
    control.ariaLabel = label;
    /** @type {Spec} */
    let spec = {};
    /** @type {string | undefined} */
    let shown;

    control.addEventListener("change", () => {
      if (!control.reportValidity()) return;
      const entered = number && control.value ? Number(control.value) : control.value;
      let next = set(spec, path === textureBy && !entered ? keys.slice(0, -1) : keys, entered);
      if (entered === "equidepth") next = set(next, ["rescale", "floor"], next.rescale.floor ?? lowestBandInk);
      const lacksRegions = regions(next) && !next.rebin.url && !next.rebin.topojson;
      edit(lacksRegions ? set(next, ["rebin", "url"], catalog.boundaries[0]) : next);
    });

    const show = (/** @type {Spec} */ latest) => {
      spec = latest;
      const assemblyKeys = keysOfAssembly.get(spec.compose?.mix ?? assemblies.default) ?? [];
      element.hidden = Boolean(when && !when(spec, assemblyKeys));
      const fallback = path === textureBy && spec.compose?.texture ? names[1] : rule.default;
      const value = String(keys.reduce((outer, key) => outer?.[key], spec) ?? fallback ?? "");
      if (value === shown) return;
      const options = new Set([...(offered[path] ?? rule.enum ?? []), value]);
      if (!number) fill(control, ...[...options].map((name) => new Option(name || "none", name)));
      control.value = shown = value;
    };
    return { element, show };
  });
}

/**
 * The part of the schema that describes one key.
 * @param {Spec} schema
 * @param {string[]} keys from the root of a style
 * @returns {Spec}
 */
function ruleAt(schema, keys) {
  return keys.reduce((outer, key) => plain(outer.properties?.[key] ?? {}), schema);
}

/**
 * The first of a key's alternatives in the schema, which is its ordinary form.
 * @param {Spec} rule
 * @returns {Spec}
 */
function plain(rule) {
  return { ...rule, ...(rule.anyOf ?? rule.oneOf)?.[0] };
}

/**
 * A copy with one key set, or removed if the value is "".
 * @param {Spec | undefined} spec
 * @param {string[]} keys
 * @param {unknown} value
 * @returns {Spec}
 */
function set(spec, [key, ...deeper], value) {
  return { ...spec, [key]: deeper.length ? set(spec?.[key], deeper, value) : value === "" ? undefined : value };
}
