// The class key.

import { element } from "./dom.js";

const compact = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 });

/**
 * @param {HTMLElement} into
 * @param {import("./api.js").Legend} legend
 */
export function drawKey(into, legend) {
  if (legend.mix === "total" && legend.classes.length > 0) {
    const ends = element("div", "ends", element("span", "", "fewer"), element("span", "", "more"));
    into.replaceChildren(swatch(`linear-gradient(to right, ${legend.classes[0].ramp?.join()})`), ends);
    return;
  }
  const rows = legend.classes.map(({ color, label, total }) =>
    element("li", "", swatch(color), element("span", "", label), element("span", "total", compact.format(total))),
  );
  into.replaceChildren(element("h2", "", legend.title), element("ul", "", ...rows));
}

/** @param {string} background */
function swatch(background) {
  const made = element("div", "swatch");
  made.style.background = background;
  return made;
}
