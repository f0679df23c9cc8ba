// Filters, as lists of the server's terms ATTRIBUTE:VALUE. An attribute with no term keeps all its values.

/** @typedef {import("./api.js").Attribute} Attribute */

/** @type {(attribute: Attribute, value: string) => string} */
const term = ({ name }, value) => `${name}:${value}`;

/** @param {Attribute} attribute */
export function valuesOf(attribute) {
  return attribute.values.map(({ value }) => value);
}

/**
 * The values that a filter names.
 * @param {string[]} filter
 * @param {Attribute} attribute
 */
export function chosen(filter, attribute) {
  const terms = new Set(filter);
  return valuesOf(attribute).filter((value) => terms.has(term(attribute, value)));
}

/**
 * The terms that name a value of some attribute, in the attributes' order.
 * @param {string[]} filter
 * @param {Attribute[]} attributes
 */
export function known(filter, attributes) {
  return attributes.flatMap((attribute) => chosen(filter, attribute).map((value) => term(attribute, value)));
}

/**
 * The values that pass a filter.
 * @param {string[]} filter
 * @param {Attribute} attribute
 */
export function kept(filter, attribute) {
  const named = chosen(filter, attribute);
  return new Set(named.length ? named : valuesOf(attribute));
}

/**
 * Replaces an attribute's terms. None of its values, like all of them, lifts its filter.
 * @param {string[]} filter
 * @param {Attribute} attribute
 * @param {Iterable<string>} values
 */
export function keeping(filter, attribute, values) {
  const own = new Set(valuesOf(attribute).map((value) => term(attribute, value)));
  const wanted = [...new Set(values)].map((value) => term(attribute, value));
  return [...filter.filter((other) => !own.has(other)), ...(wanted.length < own.size ? wanted : [])];
}

/**
 * Chooses a value, or takes that choice back.
 * @param {string[]} filter
 * @param {Attribute} attribute
 * @param {string} value
 */
export function toggled(filter, attribute, value) {
  const values = new Set(chosen(filter, attribute));
  if (!values.delete(value)) values.add(value);
  return keeping(filter, attribute, values);
}

/**
 * Words each attribute's part of a filter, by what it keeps or by what it drops, whichever is shorter.
 * @param {string[]} filter
 * @param {Attribute[]} attributes
 */
export function phrases(filter, attributes) {
  const list = (/** @type {string[]} */ values) => (values.length > 2 ? `${values.length} values` : values.join(", "));
  return attributes.flatMap((attribute) => {
    const pass = kept(filter, attribute);
    const dropped = valuesOf(attribute).filter((value) => !pass.has(value));
    const words = dropped.length < pass.size ? `not ${list(dropped)}` : list([...pass]);
    return dropped.length ? [{ attribute, text: `${attribute.name}: ${words}` }] : [];
  });
}
