// Credit for the data and the base map. It is HTML by convention, and only its text and its web links are kept.

import { html } from "../dom.js";

/**
 * @param {string} markup
 * @returns {(Node | string)[]}
 */
export function credit(markup) {
  // A parsed document is inert: it runs no script and loads no image.
  return harmless(new DOMParser().parseFromString(markup, "text/html").body);
}

/**
 * The credit as HTML that is safe to paste into another page.
 * @param {string} markup
 */
export function creditHTML(markup) {
  return html("p", {}, ...credit(markup)).innerHTML;
}

/**
 * @param {Node} node
 * @returns {(Node | string)[]}
 */
function harmless(node) {
  if (node instanceof Text) return [node.data];
  if (node instanceof HTMLScriptElement || node instanceof HTMLStyleElement) return [];
  const inner = [...node.childNodes].flatMap(harmless);
  const href = (node instanceof HTMLAnchorElement && node.getAttribute("href")) || "";
  return /^https?:\/\//i.test(href) ? [html("a", { href, rel: "noreferrer" }, ...inner)] : inner;
}
