import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { runInNewContext } from "node:vm";
import { api, control, eventually, hostile, key, layers, pageTest, saved, server, tally, trees } from "./harness.js";

const europe = "view=4,15,48&sets=closed";
const refused = { tolerate: /status of 400/ };
const bytes = async (url) => Buffer.from(await (await fetch(url)).arrayBuffer());
const snippet = (page, name) => page.getByRole("region", { name, exact: true }).locator("pre").textContent();

async function download(page, locator) {
  const [file] = await Promise.all([page.waitForEvent("download"), locator.click()]);
  return { name: file.suggestedFilename(), content: readFileSync(await file.path()) };
}

/** The style that the map's tiles are drawn in, as the server has it. */
async function drawnStyle(page) {
  const [layer] = (await layers(page)).slice(-1);
  return api(`styles/${layer.split(/[/?]/)[1]}.json`);
}

pageTest("the editor's controls rewrite the JSON, and the map follows", {}, async ({ page, open }) => {
  await open(europe);
  await control(page, "Edit").click();
  const text = async () => JSON.parse(await page.getByLabel("Style JSON").inputValue());
  const original = await api("styles/default.json");
  await eventually(text, original);

  await page.getByLabel("Bins").selectOption("hex");
  await page.getByLabel("Bin size").fill("40");
  await page.getByLabel("Bin size").press("Enter");
  await page.getByLabel("Assembly").selectOption("max");
  await page.getByLabel("Texture by").selectOption("age");
  await page.getByLabel("Pattern").selectOption("lines");
  const edited = {
    ...original,
    rebin: { type: "hex", size: 40 },
    compose: { mix: "max", texture: { by: "age", pattern: "lines" } },
  };
  await eventually(() => drawnStyle(page), edited);
  assert.deepEqual((await page.locator(".textures li").allTextContents()).sort(), ["old", "young"]);

  await page.reload();
  await eventually(text, edited);
  await eventually(() => drawnStyle(page), edited);
  const file = await download(page, control(page, "Download the style"));
  assert.deepEqual([file.name, JSON.parse(file.content)], ["default-edited.json", edited]);

  await control(page, "Revert").click();
  await eventually(text, original);
  await page.getByLabel("Bins").selectOption("geojson");
  await eventually(async () => (await drawnStyle(page)).rebin, { type: "geojson", url: "north.json" });
});

pageTest("the editor offers the controls that go with the assembly", {}, async ({ page, open }) => {
  await open(`${europe}&panel=edit`);
  const labels = ["Mixing", "Glyph", "Mark size", "Texture by"];
  const offered = async () => {
    const visible = await Promise.all(labels.map((label) => page.getByLabel(label, { exact: true }).isVisible()));
    return labels.filter((_, i) => visible[i]);
  };
  const expected = { blend: ["Mixing"], add: [], glyph: ["Glyph"], weaving: ["Mark size"], max: ["Texture by"] };
  for (const [assembly, controls] of Object.entries(expected)) {
    await page.getByLabel("Assembly").selectOption(assembly);
    await eventually(offered, controls);
  }
});

pageTest("a mistake is shown at its line, and the last good style stays", refused, async ({ page, open }) => {
  await open(`${europe}&panel=edit`);
  const source = page.getByLabel("Style JSON");
  const says = (pattern) => eventually(async () => pattern.test(await page.locator("#mistake").textContent()), true);
  await source.fill('{"select": {"by": "age"}}');
  await eventually(() => key(page), tally(trees, "age"));
  assert.equal(await page.getByLabel("Colour by").inputValue(), "age");

  await source.fill(`{\n  "compose": {\n    "mix": "${hostile}"\n  }\n}`);
  await says(/line 3.*compose\.mix/);
  assert.deepEqual(await page.locator("#lines .wrong").allTextContents(), ["3"]);
  await source.fill('{\n  "compose": {,\n}');
  await says(/line 2/);
  assert.ok(await page.getByLabel("Assembly").isDisabled());
  await source.fill('{"select": {"by": "colour"}}');
  await says(/"colour"/);
  await source.fill('{"rebin": {"type": "geojson", "url": "unserved.json"}}');
  await says(/cannot read files/);
  assert.deepEqual(await key(page), tally(trees, "age"));
  assert.equal(saved(page).get("draft"), '{"select": {"by": "age"}}');
});

pageTest("a style with comments is drawn, and no control can drop them", {}, async ({ page, open }) => {
  await open(`${europe}&panel=edit`);
  await page.getByLabel("Style JSON").fill('{"select": {"by": "age"}, /* "kind" */} // last');
  await eventually(() => key(page), tally(trees, "age"));
  assert.ok(await page.getByLabel("Assembly").isDisabled());
});

pageTest(
  "a style that does not fit the dataset says why, and another can be picked",
  refused,
  async ({ page, open }) => {
    await open(`dataset=scatter&draft=${encodeURIComponent('{"select": {"by": "plot"}}')}`);
    assert.match(await page.getByRole("alert").textContent(), /"plot"/);
    await page.getByRole("radio", { name: "dominant" }).check();
    await eventually(() => layers(page), ["scatter/dominant"]);
    assert.equal(await page.getByRole("alert").count(), 0);
  },
);

pageTest("without --edit there is no editor, and a link's draft is ignored", {}, async ({ page, open }) => {
  await open(`${europe}&panel=edit&draft={}`, process.env.VIEWER_PLAIN_URL);
  await eventually(() => layers(page), ["trees/default"]);
  assert.equal(await page.locator("#open-edit:visible, #edit:visible").count(), 0);
});

const clipboard = { permissions: ["clipboard-read", "clipboard-write"] };

pageTest("every way to take the layer carries its filters", clipboard, async ({ page, open }) => {
  const query = new URLSearchParams({ by: "age", filter: `kind:${hostile}` });
  await open(`${europe}&style=hex&panel=none&${query}`);
  await control(page, "Use this layer").click();
  const [xyz, tilejson] = [
    `${server}tiles/trees/hex/{z}/{x}/{y}.png?${query}`,
    `${server}tiles/trees/hex.json?${query}`,
  ];
  assert.equal(await snippet(page, "XYZ tiles"), xyz);
  assert.equal(await snippet(page, "TileJSON"), tilejson);
  assert.match((await bytes(await snippet(page, "WMTS"))).toString(), /template="[^"]*filter=/);
  await control(page, "Copy XYZ tiles").click();
  await eventually(() => page.evaluate(() => navigator.clipboard.readText()), xyz);

  const calls = [];
  const record = (...given) => calls.push(JSON.parse(JSON.stringify(given))) && { addTo() {} };
  const clients = { L: { tileLayer: record }, map: { addSource: record, addLayer: record } };
  for (const name of ["Leaflet", "MapLibre"]) runInNewContext(await snippet(page, name), clients);
  const attribution = '<a href="https://example.org/" rel="noreferrer">Foresters</a> &amp; friends';
  assert.deepEqual(calls, [
    [xyz.replace("{y}", "{y}{r}"), { maxZoom: 24, attribution }],
    ["trees", { type: "raster", url: tilejson, tileSize: 256 }],
    [{ id: "trees", type: "raster", source: "trees" }],
  ]);

  const command = `densitile() { printf '%s|' "$@"; }; ${await snippet(page, "Export")}`;
  const words = execFileSync("sh", ["-c", command], { cwd: process.env.VIEWER_DATA, encoding: "utf8" });
  assert.equal(words, `export|trees.dtile|--style|hex|--by|age|--filter|kind:${hostile}|-o|trees.pmtiles|`);

  const link = page.getByRole("link", { name: "Download the figure" });
  const url = new URL(await link.getAttribute("href"), server);
  const [west, , east] = url.searchParams.get("bbox").split(",").map(Number);
  assert.deepEqual([url.searchParams.get("filter"), Math.round((west + east) / 2)], [`kind:${hostile}`, 15]);
  const figure = await download(page, link);
  assert.deepEqual(figure, { name: "trees-hex.png", content: await bytes(url) });
  assert.equal(figure.content.toString("latin1", 1, 4), "PNG");
});

pageTest("served regions rebin any style, in the tiles, the legend and the snippets", {}, async ({ page, open }) => {
  await open(`${europe}&style=hex`);
  await page.locator("#regions").selectOption("north");
  await eventually(() => layers(page), ["trees/hex?regions=north"]);
  assert.match(await page.locator("#scale").textContent(), /per km²/);
  await page.locator(".map").press("Enter");
  await eventually(async () => (await page.locator("#tip").textContent()).includes(hostile), true);
  await control(page, "Use this layer").click();
  assert.match(await snippet(page, "XYZ tiles"), /\?regions=north$/);
});

pageTest("place names come with their credit, and stay text in an SVG figure", {}, async ({ page, open }) => {
  await open(europe);
  await page.getByLabel("Place names").check();
  await eventually(() => layers(page), ["trees/default?names=1"]);
  assert.match(await page.locator("#credit").textContent(), /Foresters.*GeoNames/);
  await control(page, "Use this layer").click();
  const { name, content } = await download(page, page.getByRole("link", { name: "As SVG" }));
  assert.equal(name, "trees-default.svg");
  assert.match(content.toString(), />Paris<\/text>/);
});
