// Credit for the data and the base map. It is HTML by convention, but no tag of it reaches the browser's parser:
// only its text and its web links are kept.

import { html } from "../dom.js";

const anchors = /(<a\s[^>]*>.*?<\/a>)/is;
const webLink = /^<a\s(?:[^>]*\s)?href\s*=\s*["']?(https?:\/\/[^"'\s>]+)/i;
const tags = /<\/?[a-z][^>]*>/gi;

/** @param {string} markup */
export function credit(markup) {
  return markup.split(anchors).map((part) => {
    const [href, text] = [part.match(webLink)?.[1], decoded(part.replace(tags, ""))];
    return href ? html("a", { href: decoded(href), rel: "noreferrer" }, text) : text;
  });
}

/**
 * The credit as HTML that is safe to paste into another page.
 * @param {string} markup
 */
export function creditHTML(markup) {
  return html("p", {}, ...credit(markup)).innerHTML;
}

/**
 * Turns entities such as &copy; into their characters.
 * @param {string} text
 */
function decoded(text) {
  return text.replace(/&#?\w+;/g, (entity) => new DOMParser().parseFromString(entity, "text/html").body.textContent);
}
