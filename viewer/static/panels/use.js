// "Use this layer": texts to copy, and the figure to download.

import { button, byId, fill, html, watcher } from "../dom.js";
import { visibleBox } from "../map/stage.js";
import { figureOf } from "../scene.js";
import { hasTime } from "../time/range.js";
import { snippets } from "./snippets.js";

const panel = byId("use");
const changed = watcher();

/** @param {import("../scene.js").Scene} scene */
export function showUse(scene) {
  if (panel.hidden) return;
  const { dataset, style, draft } = scene;
  const texts = snippets(scene);
  const { url: href, format } = figureOf(scene, visibleBox());
  // A style that has a frame for each class makes its GIF of those.
  const animates = hasTime(dataset) && !scene.legend.frames;
  const animation = animates && figureOf({ ...scene, time: scene.span || "../..", hold: "" }, visibleBox(), "gif").url;
  if (!changed(texts, href, animation)) return;
  const stem = `${dataset.name}-${style.name}`;
  const drawing = figureOf(scene, visibleBox(), "svg").url;
  fill(
    panel,
    html("h2", {}, "Use this layer"),
    draft && html("p", {}, "The server keeps an edited style only for a while. To keep it, put its file in --styles."),
    html(
      "div",
      { class: "row" },
      html(
        "a",
        { class: "button primary", href, download: `${stem}.${format}`, "data-key": "figure" },
        "Download the figure",
      ),
      html("a", { class: "button", href: drawing, download: `${stem}.svg`, "data-key": "svg" }, "As SVG"),
      animation &&
        html("a", { class: "button", href: animation, download: `${stem}.gif`, "data-key": "gif" }, "GIF over time"),
    ),
    ...texts.map(snippet),
  );
}

/** @param {ReturnType<typeof snippets>[number]} entry */
function snippet({ title, text, note }) {
  const code = html("pre", {}, text);
  const click = async () => {
    try {
      await navigator.clipboard.writeText(text);
      copy.textContent = "Copied";
    } catch {
      // Browsers offer the clipboard only over HTTPS and on localhost.
      getSelection()?.selectAllChildren(code);
      copy.textContent = "Selected";
    }
    setTimeout(() => fill(copy, "Copy"), 1500);
  };
  const copy = button({ "aria-label": `Copy ${title}`, "aria-live": "polite", "data-key": title, click }, "Copy");
  const head = html("header", {}, html("h3", {}, title), copy);
  return html("section", { class: "snippet", "aria-label": title }, head, code, note && html("p", {}, note));
}
