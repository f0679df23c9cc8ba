// The texts that carry a layer, with its filters, value and time, into other programs.

import { withQuery } from "../api.js";
import { creditHTML } from "../map/credit.js";
import { draftFile, layerQuery } from "../scene.js";

/**
 * @param {import("../scene.js").Scene} scene
 * @returns {{title: string, text: string, note?: string}[]}
 */
export function snippets(scene) {
  const { dataset, tilejson, path, draft } = scene;
  const query = layerQuery(scene);
  const frame = scene.frame || undefined;
  // The version token is left out, since a pasted URL should follow the data when it is rebuilt.
  const [template] = tilejson.tiles[0].split("?");
  const root = template.split("/").slice(0, -6).join("/");
  const xyz = withQuery(template, { ...query, frame });
  const json = withQuery(`${root}/${path}.json`, { ...query, frame });
  const attribution = tilejson.attribution
    ? `  attribution: ${JSON.stringify(creditHTML(tilejson.attribution))},\n`
    : "";
  const wrap = dataset.extent ? "  noWrap: true,\n" : "";
  const id = JSON.stringify(dataset.name);
  const narrowed = frame || draft;

  const wmts = {
    title: "WMTS",
    text: withQuery(`${root}/wmts/1.0.0/WMTSCapabilities.xml`, query),
    note: narrowed ? "It lists no edited style and no single frame. For this one, give QGIS the XYZ URL." : undefined,
  };
  return [
    { title: "XYZ tiles", text: xyz },
    { title: "TileJSON", text: json },
    ...(dataset.extent ? [] : [wmts]),
    {
      title: "Leaflet",
      text: `L.tileLayer(${JSON.stringify(xyz.replace("{y}", "{y}{r}"))}, {\n  maxZoom: ${tilejson.maxzoom},\n${wrap}${attribution}}).addTo(map);`,
    },
    {
      title: "MapLibre",
      text: `map.addSource(${id}, {\n  type: "raster",\n  url: ${JSON.stringify(json)},\n  tileSize: 256,\n});\nmap.addLayer({ id: ${id}, type: "raster", source: ${id} });`,
    },
    { title: "Vector tiles", text: withQuery(template.replace(/png$/, "mvt"), { ...query, frame }) },
    {
      title: "MapLibre with hover",
      text: hoverPage(withQuery(`${root}/${path}/maplibre.json`, { ...query, frame })),
      note: "A whole page. It draws the vector tiles, and shows the numbers of the bin under the pointer.",
    },
    {
      title: "Export",
      text: exportCommand(scene),
      note: exportNote(scene),
    },
  ];
}

const MAPLIBRE = "https://unpkg.com/maplibre-gl@6.22.0/dist/maplibre-gl";

/** @param {string} style The URL of a MapLibre style. */
function hoverPage(style) {
  return `<!doctype html>
<link rel="stylesheet" href="${MAPLIBRE}.css">
<div id="map" style="position: fixed; inset: 0; white-space: pre-line"></div>
<script type="module">
  import * as maplibregl from "${MAPLIBRE}.mjs";

  const style = ${JSON.stringify(style)};
  const map = new maplibregl.Map({ container: "map", style, hash: true });
  const popup = new maplibregl.Popup({ closeButton: false, offset: 12 });
  map.on("mousemove", "bins", ({ features, lngLat }) => {
    const { color, ...numbers } = features[0].properties;
    const lines = Object.entries(numbers).map((entry) => entry.join(": "));
    popup.setLngLat(lngLat).setText(lines.join("\\n")).addTo(map);
  });
  map.on("mouseleave", "bins", () => popup.remove());
</script>`;
}

/** @param {import("../scene.js").Scene} scene */
function exportCommand(scene) {
  const { dataset, style, draft, frame } = scene;
  const { regions, names, ...flags } = layerQuery(scene);
  const words = ["densitile", "export", `${dataset.name}.dtile`, "--style", draft ? draftFile(scene) : style.name];
  for (const [flag, values] of Object.entries(flags)) {
    for (const value of [values].flat()) if (value) words.push(`--${flag}`, value);
  }
  if (regions) words.push("--regions", "PATH#OBJECT");
  if (names) words.push("--names");
  if (frame) words.push("--frame", String(frame));
  return [...words, "-o", `${dataset.name}.pmtiles`].map(quoted).join(" ");
}

/** @param {import("../scene.js").Scene} scene */
function exportNote({ draft, regions }) {
  const style = draft
    ? "Download the style from the editor first."
    : "For a style of your own, give the path of its file.";
  return regions ? `${style} PATH#OBJECT is the boundary file that the server calls “${regions}”.` : style;
}

/**
 * Makes a word safe for a POSIX shell.
 * @param {string} word
 */
function quoted(word) {
  return /^[\w.:/-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}
