// The "Show" control: which value the bins have, among those that the dataset can answer.

import { byId, fill, html, watcher } from "./dom.js";
import { kept, valuesOf } from "./filter.js";
import { showProblem } from "./problem.js";
import { update } from "./state.js";
import { comparedRanges, loadBars } from "./time/bars.js";
import { hasTime } from "./time/range.js";
import { readValue } from "./value.js";

/**
 * @typedef {import("./scene.js").Subject & Partial<import("./scene.js").Scene>} Shown a scene, once it has loaded
 * @typedef {import("./api.js").Attribute} Attribute
 * @typedef {{label: string, value: string, regions?: string}} Offer a share or a difference has only its kind
 */

const choice = byId("show", HTMLSelectElement);
const operandsRow = byId("operands");
const changed = watcher();

/** @type {Shown} */
let shown;
/** @type {Offer[]} */
let offers = [];

/** @param {Shown} subject */
export function showValueChoice(subject) {
  const { dataset, style, draft, legend } = subject;
  // Until the layer has loaded, it is not known whether its style has a value of its own.
  const sameLayer = shown?.dataset.id === dataset.id && shown.style.name === style.name && shown.draft === draft;
  const unknown = !legend && !subject.value && sameLayer && shown.styleHasValue;
  shown = sameLayer ? { styleHasValue: shown.styleHasValue, ...subject } : subject;
  if (unknown) return;

  const text = subject.value || legend?.value?.name || "count";
  const value = readValue(text, dataset);
  const key = value?.attribute ? value.kind : text;
  offers = offersOf(subject);
  if (!offers.some((offer) => offer.value === key)) offers.push({ label: text.replace(":", " "), value: key });
  if (!changed(dataset.id, offers, text)) return;

  byId("show-label").hidden = offers.length < 2;
  fill(choice, ...offers.map((offer) => new Option(offer.label, offer.value)));
  choice.value = key;
  operandsRow.hidden = !value?.attribute;
  fill(operandsRow, ...(value?.attribute ? operandChoices(value.kind, value.attribute, value.operands ?? []) : []));
}

/**
 * @param {Shown} subject
 * @returns {Offer[]}
 */
function offersOf({ catalog, dataset, regions }) {
  const measures = (dataset.sums ?? []).flatMap((name) => [
    { label: `mean ${name}`, value: `mean:${name}` },
    { label: `sum of ${name}`, value: `sum:${name}` },
  ]);
  const rates = (regions ? [regions] : catalog.regions).flatMap((name) =>
    (catalog.properties[name] ?? []).map((property) => ({
      label: `count per ${property}${regions ? "" : `, by ${name}`}`,
      value: `per:${property}`,
      regions: name,
    })),
  );
  const ofClasses = comparable(dataset).length ? ["share", "difference"] : [];
  return [
    { label: dataset.unit ? "length" : "count", value: "count" },
    ...ofClasses.map((kind) => ({ label: kind, value: kind })),
    ...measures,
    ...rates,
    ...(hasTime(dataset) && dataset.time?.from !== dataset.time?.to ? [{ label: "change", value: "change" }] : []),
  ];
}

/**
 * The attributes that have shares and differences.
 * @param {import("./api.js").Dataset} dataset
 */
function comparable({ attributes }) {
  return attributes.filter(({ values }) => values.length > 1);
}

/**
 * A share of an attribute's first value, or the difference of its first two. Those that pass the filter come first.
 * @param {string} kind
 * @param {Attribute} attribute
 */
function firstOf(kind, attribute) {
  const values = new Set([...kept(shown.filter, attribute), ...valuesOf(attribute)]);
  return [kind, attribute.name, ...[...values].slice(0, kind === "share" ? 1 : 2)].join(":");
}

/**
 * The lists that choose the attribute and the values of a share or a difference.
 * @param {string} kind
 * @param {Attribute} attribute
 * @param {string[]} operands
 */
function operandChoices(kind, attribute, operands) {
  const attributes = comparable(shown.dataset);
  const names = attributes.map(({ name }) => name);
  const values = valuesOf(attribute);
  const valueLists = operands.map((operand, place) =>
    list(place ? "against" : "of", values, operand, (index) => {
      // Choosing the other side's value swaps the two.
      const next = operands.map((other, i) =>
        i === place ? values[index] : other === values[index] ? operand : other,
      );
      return [kind, attribute.name, ...next].join(":");
    }),
  );
  return [names.length > 1 && list("in", names, attribute.name, (i) => firstOf(kind, attributes[i])), ...valueLists];
}

/**
 * @param {string} label
 * @param {string[]} names
 * @param {string} selected
 * @param {(index: number) => string} valueFor
 */
function list(label, names, selected, valueFor) {
  const change = () => update({ value: valueFor(select.selectedIndex) });
  const select = html("select", { "aria-label": label, "data-key": label, change });
  for (const name of names) select.add(new Option(name, name, false, name === selected));
  return html("label", {}, html("span", {}, label), select);
}

/**
 * @param {Offer} offer
 * @returns {Promise<Partial<import("./state.js").State>>}
 */
async function stateFor({ value, regions = shown.regions }) {
  if (value === "count") return { value: shown.styleHasValue ? value : "" };
  if (value === "change") return { value, ...comparedRanges(await loadBars(shown), shown) };
  if (value !== "share" && value !== "difference") return { value, regions };
  const attributes = comparable(shown.dataset);
  const wanted = readValue(shown.value, shown.dataset)?.attribute ?? shown.attribute;
  return { value: firstOf(value, attributes.find(({ name }) => name === wanted?.name) ?? attributes[0]) };
}

choice.addEventListener("change", () =>
  stateFor(offers[choice.selectedIndex]).then(
    (patch) => update({ since: "", frame: undefined, ...patch }),
    (error) => showProblem(error.message),
  ),
);
