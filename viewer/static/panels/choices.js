// The editor's controls for the common choices. Their options, ranges and defaults come from the server's schema.

import { html } from "../dom.js";

/**
 * @typedef {Record<string, any>} Spec a style as parsed JSON, or a part of its schema
 * @typedef {{label: string, path: string, number?: "whole" | "any", when?: (spec: Spec) => unknown}} Choice
 */

const sizedMixes = /^(weaving|propline|hatching|dotdensity)/;
// A texture with no "by" is of the dataset's second attribute, which the schema cannot say.
const textureBy = "compose.texture.by";
const regions = (/** @type {Spec} */ spec) => ["topojson", "geojson"].includes(spec.rebin?.type);

/** @type {Choice[]} */
const choices = [
  { label: "Assembly", path: "compose.mix" },
  { label: "Mixing", path: "compose.mixing", when: (spec) => spec.compose?.mix === "blend" },
  { label: "Glyph", path: "compose.glyphSpec.template", when: (spec) => spec.compose?.mix === "glyph" },
  { label: "Mark size", path: "compose.size", number: "whole", when: (spec) => sizedMixes.test(spec.compose?.mix) },
  { label: "Texture by", path: textureBy, when: (spec) => spec.compose?.mix === "max" },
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
 * @param {Spec} spec
 * @param {Spec} schema
 * @param {import("../scene.js").Subject} subject
 * @param {(spec: Spec) => void} edit is given the style with one choice altered
 */
export function choiceControls(spec, schema, { catalog, dataset }, edit) {
  const boundaries = catalog.boundaries ?? [];
  /** @type {Record<string, string[]>} */
  const offered = {
    "rebin.url": boundaries,
    [textureBy]: ["", ...dataset.attributes.map(({ name }) => name)],
  };

  return choices
    .filter(({ when }) => !when || when(spec))
    .map(({ label, path, number }) => {
      const keys = path.split(".");
      const rule = keys.reduce((outer, key) => plain(outer.properties?.[key] ?? {}), schema);
      const fallback = path === textureBy && spec.compose.texture ? dataset.attributes[1]?.name : rule.default;
      const value = String(keys.reduce((outer, key) => outer?.[key], spec) ?? fallback ?? "");
      const change = () => {
        if (!control.reportValidity()) return;
        const entered = number && control.value ? Number(control.value) : control.value;
        let next = path === textureBy && !entered ? set(spec, keys.slice(0, -1), "") : set(spec, keys, entered);
        if (regions(next) && !next.rebin.url && !next.rebin.topojson) next = set(next, ["rebin", "url"], boundaries[0]);
        edit(next);
      };
      /** @type {Set<string>} */
      const options = new Set([...(offered[path] ?? rule.enum ?? []), value]);
      const shared = { change, "data-key": path, "aria-label": label };
      const control = number
        ? html("input", {
            ...shared,
            type: "number",
            placeholder: "default",
            min: rule.minimum,
            max: rule.maximum,
            step: number === "any" ? number : 1,
            value,
          })
        : html(
            "select",
            shared,
            ...[...options].map((name) => new Option(name || "none", name, false, name === value)),
          );
      return html("label", {}, label, control);
    });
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
