// Filters, as lists of the server's terms ATTRIBUTE:VALUE. An attribute with no term keeps all its values.
// The page works with the terms that are kept. A URL may name those that are dropped instead, as `exclude`.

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
 * The filter that a URL's terms amount to, in the attributes' order. Terms that name no value are dropped.
 * @param {string[]} filter
 * @param {string[]} exclude
 * @param {Attribute[]} attributes
 */
export function fromURL(filter, exclude, attributes) {
  return attributes.flatMap((attribute) => {
    const dropped = new Set(chosen(exclude, attribute));
    const values = dropped.size ? [...kept(filter, attribute)] : chosen(filter, attribute);
    return values.filter((value) => !dropped.has(value)).map((value) => term(attribute, value));
  });
}

/**
 * A filter's terms for a URL. Each attribute is given by what it keeps or by what it drops, whichever is fewer.
 * @param {string[]} filter
 * @param {Attribute[]} attributes
 */
export function toURL(filter, attributes) {
  const parts = attributes.map((attribute) => ({ attribute, ...briefest(filter, attribute) }));
  const terms = (/** @type {boolean} */ excluded) =>
    parts
      .filter((part) => part.excluded === excluded)
      .flatMap(({ attribute, values }) => values.map((value) => term(attribute, value)));
  return { filter: terms(false), exclude: terms(true) };
}

/**
 * The values of an attribute that a filter keeps, or those that it drops if they are fewer.
 * @param {string[]} filter
 * @param {Attribute} attribute
 */
function briefest(filter, attribute) {
  const pass = kept(filter, attribute);
  const dropped = valuesOf(attribute).filter((value) => !pass.has(value));
  const excluded = dropped.length < pass.size;
  return { excluded, values: excluded ? dropped : [...pass] };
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
    const { excluded, values } = briefest(filter, attribute);
    return values.length ? [{ attribute, text: `${attribute.name}: ${excluded ? "not " : ""}${list(values)}` }] : [];
  });
}
