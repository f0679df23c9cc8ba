import assert from "node:assert/strict";
import {
  api,
  control,
  drag,
  eventually,
  hostile,
  key,
  layers,
  mock,
  pageTest,
  pixelOf,
  saved,
  server,
  settled,
  tally,
  tip,
  trees,
  written,
} from "./harness.js";

const europe = "view=4,15,48&sets=closed";

pageTest("the picker shows the user's data in each style, and Back undoes a choice", {}, async ({ page, open }) => {
  await open(europe);
  const names = await page.$$eval("#thumbnails input", (radios) => radios.map(({ value }) => value));
  assert.deepEqual(
    names,
    (await api("catalog.json")).styles.map(({ name }) => name),
  );
  const thumbnail = page.locator('label:has([value="hex"]) img');
  await page.getByRole("radio", { name: "hex" }).check();
  await eventually(
    () => thumbnail.evaluate(({ src, naturalWidth }) => [src.includes("/tiles/trees/hex/"), naturalWidth]),
    [true, 256],
  );
  await eventually(() => layers(page), ["trees/hex"]);
  await page.goBack();
  await eventually(() => layers(page), ["trees/default"]);
});

pageTest("the legend follows the zoom, and has each style's kind of scale", {}, async ({ page, open }) => {
  await open(`${europe}&style=hex&panel=none`);
  const top = async (z) => (await api(`tiles/trees/hex/legend.json?z=${z}`)).scale.ticks.at(-1).label;
  const shown = () => page.locator(".ticks text").last().textContent();
  assert.notEqual(await top(4), await top(3));
  assert.equal(await shown(), await top(4));
  await control(page, "Zoom out").click();
  await eventually(shown, await top(3));

  const labels = (samples) => samples.map(({ label }) => label);
  for (const [style, words] of Object.entries({
    pies: ({ sizes }) => labels(sizes.samples),
    contours: ({ contours }) => labels(contours),
    dots: ({ dot }) => [`1 dot = ${dot.label}`],
    sample: ({ note }) => [note],
  })) {
    await open(`${europe}&style=${style}&panel=none`);
    const wanted = words(await api(`tiles/trees/${style}/legend.json?z=4`));
    await eventually(async () => (await page.locator("#scale").textContent()).includes(wanted.join("")), true);
  }
});

pageTest("the key hides and isolates classes, of any attribute", {}, async ({ page, open }) => {
  await open(`${europe}&panel=none`);
  const all = tally(trees, "kind");
  assert.deepEqual(await key(page), all);
  await control(page, "oak").click();
  await eventually(() => key(page), { pine: all.pine, [hostile]: all[hostile] });
  await eventually(() => layers(page), ["trees/default?exclude=kind:oak"]);
  await control(page, "oak").click();
  await eventually(() => key(page), all);

  await control(page, hostile).hover();
  await control(page, `Show only ${hostile}`).click();
  await eventually(() => key(page), { [hostile]: all[hostile] });
  await page.getByLabel("Colour by").selectOption("age");
  const ages = tally(
    trees.filter(({ kind }) => kind === hostile),
    "age",
  );
  await eventually(() => key(page), ages);
  await page.reload();
  await eventually(() => key(page), ages);
  await control(page, `Clear kind: ${hostile}`).click();
  await eventually(() => key(page), tally(trees, "age"));
  await eventually(() => layers(page), ["trees/default?by=age"]);
});

pageTest("hover reads a region, and a click a bin", {}, async ({ page, open }) => {
  await open(`${europe}&style=regions`);
  assert.equal(await page.locator("#description").textContent(), hostile);
  await page.mouse.move(...(await pixelOf(page, 10, 50)));
  const north = trees.filter(({ lon, lat }) => lon > 0 && lon < 30 && lat > 45);
  await eventually(() => tip(page), { ...tally(north, "kind"), Total: written(north.length) });
  assert.equal(await page.locator("#tip strong").textContent(), hostile);

  // At this zoom the square of 32 pixels runs from 0° to 11.25° east and from 40.98° to 48.92° north.
  await open("view=2,15,48&style=bars&sets=closed");
  await eventually(() => layers(page), ["trees/bars"]);
  await page.mouse.click(...(await pixelOf(page, 5, 45)));
  const square = trees.filter(({ lon, lat }) => lon > 0 && lon < 11.25 && lat > 41 && lat < 49);
  await eventually(() => tip(page), { ...tally(square, "kind"), Total: written(square.length) });
});

pageTest("credit keeps its text and its web links, and nothing else", {}, async ({ page, open }) => {
  await open(`${europe}&panel=none`);
  const link = '<a href="https://example.org/" rel="noreferrer">Foresters</a>';
  assert.equal(
    await page.locator("#credit").innerHTML(),
    `<span>${link} &amp; friends</span><span>Natural Earth</span>`,
  );
});

pageTest("a base map on another host loads only once the user picks it", {}, async ({ page, open, origins, t }) => {
  const png = Buffer.from(await (await fetch(`${server}tiles/trees/default/0/0/0.png`)).arrayBuffer());
  const asked = [];
  const origin = await mock(t, (request, response) => asked.push(request.url) && response.end(png));
  const reached = (folder) => () => asked.includes(`/${folder}/4/8/5.png`);

  await open(`${europe}&base=${encodeURIComponent(`${origin}/linked/{z}/{x}/{y}.png`)}`);
  await eventually(() => layers(page), ["trees/default"]);
  assert.match(await page.locator("#consent").textContent(), new RegExp(new URL(origin).host));
  assert.deepEqual(asked, []);
  origins.add(origin);
  await control(page, "Load it").click();
  await eventually(reached("linked"), true);

  await page.getByLabel("URL", { exact: true }).fill(`${origin}/{key}/{z}/{x}/{y}.png`);
  await control(page, "Use this base map").click();
  assert.match(saved(page).get("base"), /linked/);
  await page.getByLabel("URL", { exact: true }).fill(`${origin}/typed/{z}/{x}/{y}.png`);
  await page.getByLabel("Credit").fill("Mock Maps");
  await control(page, "Use this base map").click();
  await eventually(reached("typed"), true);
  assert.match(await page.locator("#credit").textContent(), /Mock Maps/);

  // The browser answers for OpenStreetMap, so nothing leaves this machine.
  origins.add("https://tile.openstreetmap.org");
  await page.route("https://tile.openstreetmap.org/**", (route) =>
    route.fulfill({ body: png, contentType: "image/png" }),
  );
  await page.locator("#base").selectOption("osm");
  await page.locator('.leaflet-tile-loaded[src="https://tile.openstreetmap.org/4/8/5.png"]').waitFor();
  assert.match(await page.locator("#credit").textContent(), /© OpenStreetMap contributors/);
  await page.locator("#base").selectOption("none");
  await eventually(() => page.locator(".map .base, .map canvas").count(), 0);
});

pageTest("a plane has axes in its own units, and no base map", {}, async ({ page, open }) => {
  await open("panel=none");
  await page.getByLabel("Dataset").selectOption("scatter");
  await eventually(() => layers(page), ["scatter/default"]);
  assert.deepEqual(await page.locator(".axes .title").allTextContents(), ["height →", "↑ lat"]);
  assert.equal(await page.locator(".map canvas").count(), 0);

  await open("dataset=scatter&view=4,30,50&panel=none");
  const { width, height } = await page.locator(".map").boundingBox();
  const at = (axis, label) =>
    page
      .locator(`.axes .${axis}`)
      .filter({ hasText: new RegExp(`^${label}$`) })
      .getAttribute(axis);
  const { extent } = await api("datasets/scatter.json");
  await eventually(async () => Math.abs((await at("x", "30")) - width / 2) < 2, true);
  assert.ok(Math.abs((await at("x", "40")) - width / 2 - (10 * 4096) / (extent[2] - extent[0])) < 2);
  assert.ok(Math.abs((await at("y", "50")) - height / 2) < 6);
});

pageTest("a plane's axes may be dates and powers of ten", {}, async ({ page, open }) => {
  await open(`dataset=trades&view=1,${Date.UTC(2022, 6, 1) / 1000},300&panel=none&sets=closed`);
  const { x, y, width, height } = await page.locator(".map").boundingBox();
  const at = async (axis, label) =>
    Number(await page.locator(`.axes .${axis}`).getByText(label, { exact: true }).getAttribute(axis));
  await eventually(
    async () => Math.abs((await at("x", "2023-01")) - width / 2 - (512 * 184) / (1036 * 1.04)) < 2,
    true,
  );
  const [hundred, thousand, tenThousand] = await Promise.all(["100", "1K", "10K"].map((label) => at("y", label)));
  assert.ok(hundred > thousand && Math.abs(hundred - 2 * thousand + tenThousand) <= 2);

  await page.mouse.click(x + width / 2, y + height / 2);
  await eventually(() => tip(page), { all: "1" });
  assert.match(await page.locator("#tip").textContent(), /day 2022-0[67]-\d\d, price (29|30)\d/);
});

pageTest("on a plane the credit hides no label of an axis", {}, async ({ page, open }) => {
  await open("dataset=scatterplot&panel=none&sets=closed", process.env.VIEWER_DEMO_URL);
  const [label, credit] = await Promise.all([".axes .x", "#credit"].map((s) => page.locator(s).last().boundingBox()));
  assert.ok(label.y + label.height <= credit.y);
});

pageTest("separate is a small map for each class, and they move together", {}, async ({ page, open }) => {
  await open(`${europe}&style=separate&panel=none`);
  assert.deepEqual(await page.locator("#maps figcaption").allTextContents(), ["oak", "pine", hostile]);
  await eventually(
    () => layers(page),
    [0, 1, 2].map((frame) => `trees/separate?frame=${frame}`),
  );
  const { x, y } = await page.locator(".map").nth(1).boundingBox();
  await drag(page, [x + 200, y + 200], [x + 140, y + 170]);
  await eventually(() => saved(page).get("view") === "4,15,48", false);
  await settled(page);
  const offsets = await page.$$eval(".map", (maps) =>
    maps.map((map) => {
      const [tile, frame] = [map.querySelector('[src*="/4/8/5"]'), map].map((part) => part.getBoundingClientRect());
      return [tile.x - frame.x, tile.y - frame.y];
    }),
  );
  for (const [x, y] of offsets) assert.ok(Math.hypot(x - offsets[1][0], y - offsets[1][1]) <= 2, String(offsets));
});

pageTest("time plays, pauses and keeps its frame in the URL", {}, async ({ page, open }) => {
  await open(`${europe}&style=time&panel=none`);
  const label = () => page.locator("#player output").textContent();
  await eventually(label, "pine");
  await eventually(label, hostile);
  await control(page, "Pause").click();
  await control(page, "Play").waitFor();
  await page.getByLabel("Frame").fill("1");
  await eventually(() => layers(page), ["trees/time?frame=1"]);
  await page.reload();
  await control(page, "Play").waitFor();
  assert.equal(await label(), "pine");
});
