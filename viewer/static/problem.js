// The line over the map that says what went wrong.

import { byId } from "./dom.js";

const problem = byId("problem");

/** @param {string} message or "" if all is well */
export function showProblem(message) {
  problem.textContent = message;
  problem.hidden = !message;
}
