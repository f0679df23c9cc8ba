// Values, as the server's texts such as "share:kind:oak" and "mean:height".

import { valuesOf } from "./filter.js";

/**
 * @typedef {object} Value
 * @property {string} kind its first word
 * @property {import("./api.js").Attribute} [attribute] of a share or a difference
 * @property {string[]} [operands] the attribute's one value for a share, or its two for a difference
 */

/**
 * @param {string} text
 * @param {import("./api.js").Dataset} dataset
 * @returns {Value | undefined} nothing if it names what the dataset does not have
 */
export function readValue(text, { attributes, sums = [] }) {
  const [kind] = text.split(":");
  const rest = text.slice(kind.length + 1);
  if (kind === "mean" || kind === "sum") return sums.includes(rest) ? { kind } : undefined;
  if (kind === "per" ? rest : text === "count" || text === "change") return { kind };
  if (kind !== "share" && kind !== "difference") return undefined;

  // Names may hold colons themselves, so every way to cut the text is tried.
  for (const [name, after] of cuts(rest)) {
    const attribute = attributes.find((candidate) => candidate.name === name);
    const values = new Set(attribute && valuesOf(attribute));
    const readings = kind === "share" ? [[after]] : cuts(after).filter(([a, b]) => a !== b);
    const operands = readings.find((reading) => reading.every((value) => values.has(value)));
    if (operands) return { kind, attribute, operands };
  }
  return undefined;
}

/**
 * The text before and after each of a text's colons.
 * @param {string} text
 */
function cuts(text) {
  return [...text.matchAll(/:/g)].map(({ index }) => [text.slice(0, index), text.slice(index + 1)]);
}
