// Draws every view from the state, whenever it changes.

import { getCatalog } from "./api.js";
import { showBar, showColourBy } from "./bar.js";
import { showChips } from "./chips.js";
import { showPinnedLegend } from "./compare/legend.js";
import { showPin } from "./compare/pin.js";
import { loadScenes } from "./compare/scenes.js";
import { showLegend } from "./legend/legend.js";
import { showFigure } from "./map/figure.js";
import { clearMaps, fitted, showMaps } from "./map/stage.js";
import { showBaseChoice } from "./panels/base.js";
import { showEditor } from "./panels/editor.js";
import { showOverlays } from "./panels/overlays.js";
import { showStyles } from "./panels/styles.js";
import { showUse } from "./panels/use.js";
import { showProblem } from "./problem.js";
import { resolve } from "./scene.js";
import { showSets } from "./sets/sets.js";
import { showValueChoice } from "./show.js";
import { onChange, read, update } from "./state.js";
import { systemDark } from "./theme.js";
import { playOn } from "./time/play.js";
import { showTimeline } from "./time/timeline.js";

let latest = 0;

/** Only the latest call draws, so a slow answer never replaces a newer one. */
async function refresh() {
  const turn = ++latest;
  const current = () => turn === latest;
  document.body.ariaBusy = "true";
  let message = "";
  try {
    await draw(current);
  } catch (error) {
    message = /** @type {Error} */ (error).message;
  }
  if (!current()) return;
  showProblem(message);
  document.body.ariaBusy = "false";
}

/** @param {() => boolean} current */
async function draw(current) {
  const catalog = await getCatalog();
  if (catalog.opening && !location.hash) return update(read(catalog.opening), "replace");
  const subject = resolve(catalog);
  // These need no layer, so they offer a way out when the style does not fit the dataset.
  showBar(subject);
  showValueChoice(subject);
  showChips(subject);
  showPin(subject);
  showStyles(subject);
  showOverlays(subject);
  showBaseChoice(subject);
  const timeline = showTimeline(subject, current);
  timeline.catch(() => {}); // It is awaited below, unless the layer has failed first.
  await showEditor(subject, current);

  const scene = await loadScenes(subject, fitted).catch((error) => {
    if (current()) clearMaps();
    throw error;
  });
  if (!current()) return;
  showColourBy(scene);
  showValueChoice(scene);
  if ("L" in window) {
    showMaps(scene);
    showLegend(scene);
    showPinnedLegend(scene);
  } else {
    showFigure(scene);
  }
  showUse(scene);
  const [bars] = await Promise.all([timeline, showSets(scene, current)]);
  if (current()) playOn(scene, bars, current);
}

onChange(refresh);
systemDark.addEventListener("change", refresh);
addEventListener("resize", refresh);
refresh();
