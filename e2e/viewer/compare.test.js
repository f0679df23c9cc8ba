import assert from "node:assert/strict";
import {
  api,
  control,
  drag,
  eventually,
  key,
  layers,
  pageTest,
  phone,
  saved,
  settled,
  tally,
  tip,
  trees,
  visits,
  written,
} from "./harness.js";

const europe = "view=4,15,48&panel=none";
const map = (page, i) => page.locator(".map").nth(i);
const captions = (page) => page.locator("#maps figcaption").allTextContents();
const verdict = (page) => page.locator("#verdict p").allTextContents();
const totals = (page) => page.locator("#charts strong").allTextContents();
const pinnedKey = (page) =>
  page.$$eval("#pinned-legend .key li", (rows) =>
    Object.fromEntries(rows.map(({ children }) => [children[1].textContent, children[2].textContent])),
  );
const aged = (wanted) => trees.filter(({ age }) => age === wanted);

/** The most rows that lie on one spot. */
function busiest(rows) {
  const spots = rows.map(({ lon, lat }) => ({ spot: `${lon},${lat}` }));
  return Math.max(...Object.values(tally(spots, "spot")).map(Number));
}

async function middle(page, i) {
  const { x, y, width, height } = await map(page, i).boundingBox();
  return [x + width / 2, y + height / 2];
}

/** The scale that each of the two maps asks the server for. */
async function domains(page) {
  await eventually(async () => (await layers(page)).length, 2);
  return (await layers(page)).map((layer) => new URLSearchParams(layer.split("?")[1]).get("domain"));
}

pageTest("a pinned selection gets a map of its own, on one scale with the present one", {}, async ({ page, open }) => {
  // At this zoom each spot has a hexagon to itself.
  await open("style=hex&view=6,15.5,48.5&panel=none&filter=age:old");
  await control(page, "Pin to compare").click();
  await page.locator('.current [aria-label^="old: "]').click();
  await eventually(() => totals(page), [written(aged("old").length), "2,000"]);
  assert.equal(await page.locator(".map").count(), 1);
  await page.getByLabel("Maps", { exact: true }).selectOption("together");
  await eventually(() => captions(page), ["Nowall rows", "Pinnedage: old"]);
  assert.deepEqual(await domains(page), Array(2).fill(`1,${busiest(trees)}`));
  assert.deepEqual(await verdict(page), ["Both maps have one scale of count per hexagon."]);
  assert.deepEqual(await key(page), tally(trees, "kind"));
  assert.deepEqual(await pinnedKey(page), tally(aged("old"), "kind"));

  const spot = trees.find((tree) => tree.age === "old" && tree.lon > 0 && tree.lon < 100);
  const here = trees.filter(({ lon, lat }) => lon === spot.lon && lat === spot.lat);
  await open(`style=hex&view=6,${spot.lon},${spot.lat}&panel=none&pin=1&pinfilter=age:old&maps=together`);
  for (const [i, rows] of [here, here.filter(({ age }) => age === "old")].entries()) {
    await page.mouse.click(...(await middle(page, i)));
    await eventually(async () => Object.values(await tip(page)).at(-1), written(rows.length));
  }

  await control(page, "Clear comparison").click();
  await eventually(() => layers(page), ["trees/hex"]);
  assert.deepEqual([saved(page).get("pin"), saved(page).get("maps")], [null, null]);
});

pageTest("two means share a ramp that holds both", {}, async ({ page, open }) => {
  await open(`style=hex&value=mean:height&${europe}&filter=plot:plot A&pin=1&pinfilter=plot:plot F&maps=together`);
  const own = (plot) => api(`tiles/trees/hex/legend.json?z=4&value=mean:height&filter=plot:plot ${plot}`);
  const [low, high] = [(await own("A")).scale, (await own("F")).scale];
  assert.ok(low.hi < high.lo);
  assert.deepEqual(await domains(page), Array(2).fill(`${low.lo},${high.hi}`));
  assert.deepEqual(await verdict(page), ["Both maps have one scale of mean height."]);
});

pageTest("maps that are apart each show their rectangle, and share only the zoom", {}, async ({ page, open }) => {
  await open(`${europe}&box=20,50,30,58&pin=1&pinbox=-8,36,2,44`);
  await page.getByLabel("Maps", { exact: true }).selectOption("apart");
  await eventually(() => page.locator(".map").count(), 2);
  for (const i of [0, 1]) {
    const { x, width } = await map(page, i).locator(".selection").boundingBox();
    assert.ok(Math.abs(x + width / 2 - (await middle(page, i))[0]) < 3);
  }
  const [x, y] = await middle(page, 1);
  await drag(page, [x, y], [x + 60, y]);
  await eventually(() => Number.parseFloat(saved(page).get("pinview")) < -4, true);
  assert.equal(Math.round(saved(page).get("view").split(",")[1]), 25);

  await control(page, "Select a rectangle").click();
  await drag(page, [x - 50, y - 50], [x + 200, y + 50]);
  await eventually(() => saved(page).get("pinbox") !== "-8,36,2,44", true);
  assert.equal(saved(page).get("box"), "20,50,30,58");
});

pageTest("a pin stays when another dataset is opened", {}, async ({ page, open }) => {
  await open(`style=hex&${europe}&filter=age:old&sets=open`);
  await control(page, "Pin to compare").click();
  await settled(page);
  await page.getByLabel("Dataset").selectOption("visits");
  await eventually(() => totals(page), [written(aged("old").length), written(visits.length)]);
  await page.reload();
  await eventually(() => captions(page), ["Nowvisits", "Pinnedtrees · age: old"]);
  const [now, pinned] = await domains(page);
  assert.ok(now && now === pinned);
  assert.deepEqual(await verdict(page), [
    "Both maps have one scale of count per hexagon.",
    "Their classes are coloured differently.",
  ]);
  assert.deepEqual(await key(page), tally(visits, "kind"));
  assert.deepEqual(await pinnedKey(page), tally(aged("old"), "kind"));

  await control(page, "Move age left").click();
  await eventually(() => pinnedKey(page), tally(aged("old"), "age"));
  assert.deepEqual(await key(page), tally(visits, "kind"));
});

pageTest("maps that cannot share a scale say so", {}, async ({ page, open }) => {
  await open(`style=hex&value=mean:height&${europe}&pin=1&pindataset=visits`);
  assert.deepEqual(await verdict(page), ["Each map has its own scale: mean height, and count per hexagon."]);
  assert.deepEqual(await domains(page), [null, null]);
  await open("style=hex&panel=none&pin=1&pindataset=scatter&maps=together");
  await eventually(async () => (await verdict(page))[0], "Each map has its own scale, since their axes differ.");
  await open(`${europe}&pin=1&pindataset=gone&maps=together`);
  await eventually(() => layers(page), ["trees/default"]);
});

pageTest("every style can be compared", {}, async ({ page, open }) => {
  for (const { name } of (await api("catalog.json")).styles) {
    await open(`style=${name}&${europe}&sets=closed&pin=1&pinfilter=kind:pine&maps=together`);
    await eventually(async () => (await layers(page)).some((layer) => layer.startsWith(`trees/${name}?`)), true);
    await settled(page);
    assert.equal(await page.locator("#problem").isVisible(), false, name);
    assert.match((await verdict(page))[0], /one scale|In this style/, name);
  }
});

pageTest("on a phone the two maps fit the screen", phone, async ({ page, open }) => {
  await open(`${europe}&pin=1&pinfilter=age:old&maps=together`);
  const [above, below] = [await map(page, 0).boundingBox(), await map(page, 1).boundingBox()];
  assert.ok(above.width === 390 && below.y >= above.y + above.height);
});
