// The style editor. Text becomes the state's draft only once the server has taken it, so the map keeps its last
// good style while the user types.

import { getJSON, layerPath, postStyle, Refusal } from "../api.js";
import { byId, fill, html, watcher } from "../dom.js";
import { draftFile } from "../scene.js";
import { state, update } from "../state.js";
import { choiceControls } from "./choices.js";

const source = byId("source", HTMLTextAreaElement);
const lines = byId("lines");
const mistake = byId("mistake");
const revert = byId("revert", HTMLButtonElement);
const pauseMs = 250;
const datasetChanged = watcher();

/** @type {import("../scene.js").Subject} */
let subject;
/** @type {ReturnType<typeof choiceControls>} */
let controls = [];
/** The style and draft that the text was last loaded from or accepted as. */
let origin = "";
let timer = 0;

/**
 * @param {import("../scene.js").Subject} shown
 * @param {() => boolean} current
 */
export async function showEditor(shown, current) {
  subject = shown;
  if (byId("edit").hidden) return;
  const wanted = `${shown.style.name}\n${shown.draft}`;
  const schema = await getJSON("style.schema.json");
  const text = shown.draft || pretty(await getJSON(`styles/${encodeURIComponent(shown.style.name)}.json`));
  if (!current()) return;
  if (datasetChanged(shown.dataset.id, shown.dataset.name, shown.catalog.boundaries)) {
    controls = choiceControls(schema, shown, (edited) => {
      source.value = pretty(edited);
      showChoices();
      submit();
    });
    fill(byId("choices"), ...controls.map(({ element }) => element));
  }
  if (origin !== wanted) {
    clearTimeout(timer);
    [origin, source.value] = [wanted, text];
    showVerdict();
  }
  showChoices();
}

/**
 * Indents a style. A list of plain values stays on one line, or inline boundaries would run to thousands.
 * @param {unknown} spec
 */
function pretty(spec) {
  // A string holds no raw line break, so the pattern cannot start inside one.
  const plainList = /\[\n(?: *[^\s[\]{}].*(?<![[{])\n)+? *\]/g;
  const joined = (/** @type {string} */ list) => list.replace(/,\n */g, ", ").replace(/\n */g, "");
  return `${JSON.stringify(spec, null, 2).replace(plainList, joined)}\n`;
}

/** The controls keep their last values, and are switched off, while the text is not a plain JSON object. */
function showChoices() {
  let spec;
  try {
    spec = JSON.parse(source.value);
  } catch {
    // Either the server says what is wrong, or the text has comments, which a control would drop.
  }
  byId("form", HTMLFieldSetElement).disabled = !(spec instanceof Object);
  if (spec instanceof Object) for (const { show } of controls) show(spec);
}

/**
 * @param {Error} [error]
 * @param {string[]} [warnings] of a style that is drawn
 */
function showVerdict(error, warnings = []) {
  const wrong = error instanceof Refusal ? error.line : undefined;
  const numbers = source.value
    .split("\n")
    .map((_, i) => html("div", { class: i + 1 === wrong ? "wrong" : undefined }, `${i + 1}`));
  fill(lines, ...numbers);
  fill(mistake, error?.message, ...warnings.map((warning) => html("span", { class: "warning" }, warning)));
  lines.scrollTop = source.scrollTop;
  source.ariaInvalid = String(Boolean(error));
  revert.disabled = !error && !state.draft;
}

async function submit() {
  clearTimeout(timer);
  const draft = source.value;
  const { dataset, style, by } = subject;
  let error;
  let warnings;
  try {
    const posted = await postStyle(draft);
    // The legend is the cheapest proof that the style also fits this dataset.
    await getJSON(`${layerPath(dataset, posted.name)}/legend.json`, { by });
    warnings = posted.warnings;
  } catch (refusal) {
    error = /** @type {Error} */ (refusal);
  }
  if (draft !== source.value) return;
  if (!error) {
    origin = `${style.name}\n${draft}`;
    update({ draft }, state.draft ? "replace" : "push");
  }
  showVerdict(error, warnings);
}

source.addEventListener("input", () => {
  showVerdict();
  showChoices();
  clearTimeout(timer);
  timer = setTimeout(submit, pauseMs);
});
source.addEventListener("scroll", () => {
  lines.scrollTop = source.scrollTop;
});
revert.addEventListener("click", () => {
  origin = "";
  update({ draft: "" });
});
byId("download").addEventListener("click", () => {
  const href = URL.createObjectURL(new Blob([source.value], { type: "application/json" }));
  html("a", { href, download: draftFile(subject) }).click();
  URL.revokeObjectURL(href);
});
