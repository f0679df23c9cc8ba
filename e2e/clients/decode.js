// Usage: node decode.js TILEJSON_URL ZOOM
//
// Decodes every vector tile of a zoom with @mapbox/vector-tile, and fails on a feature that is unsound or that the
// TileJSON does not describe. Prints, as JSON, each layer's number of features, and the sums of the bins' counts.

import assert from "node:assert/strict";
import { createRequire } from "node:module";
import { classifyRings, VectorTile } from "@mapbox/vector-tile";

// The decoder needs its own version of pbf, which is not the one at the top of node_modules.
const { PbfReader } = await import(createRequire(import.meta.resolve("@mapbox/vector-tile")).resolve("pbf"));

const [url, zoom] = process.argv.slice(2);
const tilejson = await (await fetch(url)).json();
const [LINE, POLYGON] = [2, 3];

/**
 * Returns twice the area of a closed ring, which is positive for an outer one.
 * @param {{x: number, y: number}[]} ring
 */
const area = (ring) => ring.slice(1).reduce((sum, to, i) => sum + ring[i].x * to.y - to.x * ring[i].y, 0);

/** @param {import("@mapbox/vector-tile").VectorTileFeature} feature */
function checkGeometry(feature) {
  const paths = feature.loadGeometry();
  assert.ok(paths.length > 0, "a feature has no geometry");
  if (feature.type !== LINE && feature.type !== POLYGON) return;
  for (const path of paths) {
    assert.ok(path.length >= (feature.type === POLYGON ? 4 : 2), "a path is too short");
    assert.ok(!path.slice(1).some((point, i) => point.equals(path[i])), "a point is repeated");
  }
  if (feature.type !== POLYGON) return;
  assert.ok(!paths.some((ring) => area(ring) === 0), "a ring has no area");
  for (const [outer] of classifyRings(paths)) assert.ok(area(outer) > 0, "an outer ring runs the wrong way");
}

/** @type {Record<string, number>} */
const features = {};
/** @type {Map<number | undefined, object>} */
const bins = new Map();
for (let x = 0; x < 2 ** Number(zoom); x++) {
  for (let y = 0; y < 2 ** Number(zoom); y++) {
    const response = await fetch(tilejson.tiles[0].replace("{z}/{x}/{y}", `${zoom}/${x}/${y}`));
    assert.equal(response.status, 200);
    const { layers } = new VectorTile(new PbfReader(await response.arrayBuffer()));
    for (const [name, layer] of Object.entries(layers)) {
      const { fields } = tilejson.vector_layers.find(({ id }) => id === name);
      assert.equal(layer.version, 2);
      features[name] = (features[name] ?? 0) + layer.length;
      for (let i = 0; i < layer.length; i++) {
        const feature = layer.feature(i);
        checkGeometry(feature);
        for (const key in feature.properties) assert.ok(key in fields, `${name} has no field ${key}`);
        if (name !== "bins") continue;
        assert.deepEqual(feature.properties, bins.get(feature.id) ?? feature.properties, "a bin differs between tiles");
        bins.set(feature.id, feature.properties);
      }
    }
  }
}

/** @type {Record<string, number>} */
const sums = {};
for (const [key, count] of [...bins.values()].flatMap(Object.entries)) {
  if (key === "total" || key.startsWith("class:")) sums[key] = (sums[key] ?? 0) + count;
}
console.log(JSON.stringify({ features, sums }));
