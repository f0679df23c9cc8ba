// Light and dark: the page follows the user, and the ground under the ink follows the style when it must.

import { state } from "./state.js";

export const systemDark = matchMedia("(prefers-color-scheme: dark)");

/** The lightness, from 0 to 1, below which a colour is lost on a dark ground. */
const nearBlack = 0.3;

export function pageIsDark() {
  return state.theme === "dark" || (state.theme !== "light" && systemDark.matches);
}

/** @param {import("./api.js").Legend} legend */
export function groundIsDark({ dark, light, summed, classes }) {
  if (dark) return true;
  if (light) return false;
  // A single ramp that ends near black would vanish where the data is densest.
  const densest = summed ? classes[0]?.ramp?.at(-1) : undefined;
  if (densest && lightness(densest) < nearBlack) return false;
  return pageIsDark();
}

/** @param {string} color as #rrggbb, with or without alpha */
function lightness(color) {
  const [r, g, b] = [1, 3, 5].map((at) => Number.parseInt(color.slice(at, at + 2), 16) / 255);
  return 0.3 * r + 0.59 * g + 0.11 * b;
}
