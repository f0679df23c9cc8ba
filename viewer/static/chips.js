// What narrows the data at present, each part with a way to lift it.

import { unpinned } from "./compare/pin.js";
import { button, byId, fill, html } from "./dom.js";
import { keeping, phrases, toURL } from "./filter.js";
import { icon } from "./icons.js";
import { state, update } from "./state.js";

/** @param {import("./scene.js").Subject} subject */
export function showChips({ dataset, filter, maps }) {
  const chips = phrases(filter, dataset.attributes).map(({ attribute, text }) =>
    chip(text, toURL(keeping(filter, attribute, []), dataset.attributes)),
  );
  fill(
    byId("chips"),
    ...chips,
    state.box && chip("rectangle", { box: undefined }),
    maps !== "" && chip("comparison", unpinned),
  );
}

/**
 * @param {string} text
 * @param {Partial<import("./state.js").State>} lifted
 */
function chip(text, lifted) {
  const attributes = { "aria-label": `Clear ${text}`, "data-key": text, click: () => update(lifted) };
  return button(attributes, html("span", {}, text), icon("close"));
}
