import assert from "node:assert/strict";
import {
  api,
  control,
  drag,
  eventually,
  hostile,
  key,
  layers,
  pageTest,
  pixelOf,
  saved,
  settled,
  tally,
  tip,
  trees,
  written,
} from "./harness.js";

const europe = "view=4,15,48&panel=none";
const axis = (page, name, chart = "current") => page.locator(`#charts .${chart}`).getByRole("group", { name });
const value = (page, name, label) => axis(page, name).locator(`[aria-label^="${label}: "]`);
const labels = (locator) => locator.evaluateAll((found) => found.map((one) => one.getAttribute("aria-label")));
const order = (page) => labels(page.locator(".current .axis"));
const total = (page, chart = "current") => page.locator(`#charts .${chart} strong`).textContent();
const rows = async (page) => Object.keys(await counts(page, "plot"));
const heights = (plot, among = trees) => among.filter((tree) => tree.plot === plot).map(({ height }) => height);
const mean = (numbers) => numbers.reduce((a, b) => a + b) / numbers.length;
const within = ([west, south, east, north]) =>
  trees.filter(({ lon, lat }) => (lon - west + 360) % 360 < east - west && lat > south && lat < north);

/** The values of an axis that have a count, in order. */
async function counts(page, name, chart) {
  const found = await labels(axis(page, name, chart).locator(".value:not(.empty)"));
  return Object.fromEntries(found.map((label) => label.split(": ")));
}

function quantile(numbers, share) {
  const [sorted, at] = [numbers.toSorted((a, b) => a - b), share * (numbers.length - 1)];
  return sorted[Math.floor(at)] + (at % 1) * (sorted[Math.ceil(at)] - sorted[Math.floor(at)]);
}

async function select(page, [west, south, east, north]) {
  await control(page, "Select a rectangle").click();
  await drag(page, await pixelOf(page, west, north), await pixelOf(page, east, south));
}

const plots = Object.entries(tally(trees, "plot")).sort((a, b) => b[1] - a[1]);
const largest = plots.slice(0, 8).map(([plot]) => plot);

pageTest("the axes count the data, and hover gives details", {}, async ({ page, open }) => {
  await open(europe);
  assert.equal(await total(page), "2,000");
  assert.deepEqual(await counts(page, "kind"), tally(trees, "kind"));
  assert.deepEqual(await counts(page, "age"), tally(trees, "age"));
  const rest = trees.filter(({ plot }) => !largest.includes(plot));
  assert.deepEqual(await counts(page, "plot"), {
    ...Object.fromEntries(plots.slice(0, 8)),
    other: written(rest.length),
  });

  await value(page, "kind", hostile).hover();
  assert.equal(await page.locator("#tip strong").textContent(), `kind: ${hostile}`);
  assert.equal((await tip(page)).Count, tally(trees, "kind")[hostile]);
  await page
    .locator(".ribbon")
    .first()
    .hover({ position: { x: 4, y: 12 } });
  assert.equal(await page.locator("#tip strong").textContent(), "oak · young");
  assert.equal(
    (await tip(page)).Count,
    written(trees.filter(({ kind, age }) => kind === "oak" && age === "young").length),
  );

  await page.locator('.statistic[aria-label^="plot B"]').hover();
  const b = heights("plot B");
  const [Minimum, lower, Median, upper, Maximum] = [0, 0.25, 0.5, 0.75, 1].map((share) => written(quantile(b, share)));
  assert.deepEqual(await tip(page), {
    Minimum,
    "Lower quartile": lower,
    Median,
    "Upper quartile": upper,
    Maximum,
    Mean: written(mean(b)),
    Values: written(b.length),
  });
});

pageTest("choosing values filters the map, those under other too", {}, async ({ page, open }) => {
  await open(europe);
  await value(page, "age", "old").click();
  const old = trees.filter(({ age }) => age === "old");
  await eventually(() => layers(page), ["trees/default?filter=age:old"]);
  await eventually(() => counts(page, "kind"), tally(old, "kind"));

  await value(page, "plot", "other").click();
  await page.getByRole("searchbox").fill("T K");
  const chosen = old.filter(({ plot }) => plot === "plot K");
  assert.deepEqual(await page.locator("#values label span").allTextContents(), ["plot K", written(chosen.length)]);
  await page.getByRole("checkbox").check();
  await control(page, "Close").click();
  await eventually(() => counts(page, "plot"), tally(chosen, "plot"));
  await eventually(() => layers(page), ["trees/default?filter=age:old&filter=plot:plot K"]);
  assert.deepEqual(await labels(page.locator(".statistic")), [
    `plot K: median height ${quantile(heights("plot K", old), 0.5)}`,
  ]);

  await value(page, "plot", "plot K").click();
  await eventually(() => total(page), written(old.length));
  await control(page, "oak").click();
  await eventually(() => total(page), written(old.filter(({ kind }) => kind !== "oak").length));
});

pageTest("axes move by button and by drag, and the first colours the map", {}, async ({ page, open }) => {
  await open(europe);
  await control(page, "Move age right").click();
  await eventually(() => order(page), ["kind", "plot", "age"]);
  const medians = ["young", "old"].map((age) => {
    const median = quantile(
      trees.filter((tree) => tree.age === age).map(({ height }) => height),
      0.5,
    );
    return `${age}: median height ${median}`;
  });
  assert.deepEqual(await labels(page.locator(".statistic")), medians);

  await page.locator(".axis-heading").nth(1).dragTo(page.locator(".axis-heading").first());
  await eventually(() => order(page), ["plot", "kind", "age"]);
  await eventually(() => layers(page), ["trees/default?by=plot"]);
  await page.getByLabel("Colour by").selectOption("age");
  await eventually(() => order(page), ["age", "plot", "kind"]);
  const { classes } = await api("tiles/trees/default/legend.json?by=age");
  const fills = await page.$$eval(".ribbon > :first-child", (paths) => paths.map((path) => path.getAttribute("fill")));
  assert.deepEqual(new Set(fills), new Set(classes.map(({ color }) => color)));
});

pageTest("a heading sorts the rows", {}, async ({ page, open }) => {
  await open(europe);
  const all = plots.map(([plot]) => plot);
  const by = (statistic) => all.toSorted((a, b) => statistic(heights(b)) - statistic(heights(a)));
  await control(page, "Sort by height").click();
  await eventually(() => rows(page), [...by((numbers) => quantile(numbers, 0.5)).slice(0, 8), "other"]);
  await page.getByLabel("Statistic", { exact: true }).selectOption("mean");
  await control(page, "Sort by height").click();
  const rising = by(mean).reverse().slice(0, 8);
  await eventually(
    () => labels(page.locator(".statistic:has(.mean)")),
    rising.map((plot) => `${plot}: mean height ${written(mean(heights(plot)))}`),
  );
  await control(page, "Sort by plot").click();
  await eventually(() => rows(page), [...all.toSorted().slice(0, 8), "other"]);
  await control(page, "Sort by count").click();
  await control(page, "Sort by count").click();
  await eventually(() => rows(page), [...all.toReversed().slice(0, 8), "other"]);
});

pageTest("a rectangle filters the sets, and two selections are compared", {}, async ({ page, open }) => {
  await open(europe);
  const [west, east] = [
    [-5, 40, 10, 52],
    [15, 43, 28, 55],
  ];
  await select(page, west);
  await eventually(() => counts(page, "kind"), tally(within(west), "kind"));
  const median = `plot A: median height ${quantile(heights("plot A", within(west)), 0.5)}`;
  assert.ok((await labels(page.locator(".statistic"))).includes(median));

  await control(page, "Pin to compare").click();
  await settled(page);
  await select(page, east);
  await eventually(() => total(page), written(within(east).length));
  await value(page, "age", "old").click();
  await page.reload();
  await eventually(
    () => counts(page, "kind"),
    tally(
      within(east).filter(({ age }) => age === "old"),
      "kind",
    ),
  );
  assert.deepEqual(await counts(page, "kind", "pinned"), tally(within(west), "kind"));
  assert.equal(await page.locator(".map .selection").count(), 2);

  await control(page, "Stop comparing").click();
  await control(page, "Clear rectangle").click();
  await control(page, "Clear age: old").click();
  await eventually(() => page.locator("#charts strong").allTextContents(), ["2,000"]);
});

pageTest("a rectangle may cross the antimeridian, or hold nothing", {}, async ({ page, open }) => {
  await open("view=3,180,48&panel=none");
  await select(page, [170, 30, 190, 62]);
  await eventually(() => counts(page, "kind"), tally(within([170, 30, 190, 62]), "kind"));
  assert.equal(await total(page), "16");
  const [west, , east] = saved(page).get("box").split(",").map(Math.round);
  assert.deepEqual([west, east], [170, -170]);
  await select(page, [150, 40, 160, 50]);
  await eventually(() => total(page), "0");
});

pageTest("statistics from a sample are called estimates", {}, async ({ page, open }) => {
  await page.route("**/stats?*", async (route) =>
    route.fulfill({ json: { ...(await api(route.request().url())), sampled: true } }),
  );
  await open(europe);
  assert.match(await page.locator("#sets-note").textContent(), /estimates/);
});

pageTest("the demo's places have a map, three axes and a measure", {}, async ({ page, open }) => {
  await open("dataset=places", process.env.VIEWER_DEMO_URL);
  const places = await api("datasets/places.json", process.env.VIEWER_DEMO_URL);
  assert.deepEqual(await order(page), ["kind", "size", "country"]);
  assert.equal(await total(page), written(places.total));
  assert.deepEqual(await key(page), await counts(page, "kind"));
  assert.equal(await page.locator(".statistic .box").count(), 8);
  await eventually(() => layers(page), ["places/default"]);
});

pageTest("the demo's chart fits beside the editor on a laptop", {}, async ({ page, open }) => {
  await open("dataset=places&panel=edit", process.env.VIEWER_DEMO_URL);
  assert.equal(await page.$eval("#charts", ({ scrollWidth, clientWidth }) => scrollWidth - clientWidth), 0);
});

pageTest("a rebuilt dataset is not drawn from the old one's counts", {}, async ({ page, open }) => {
  // The counts are fetched later than the catalog, so they would still be fresh when it is fetched again.
  const at = (seconds) => page.clock.setFixedTime(1e12 + 1000 * seconds);
  await at(0);
  await open(`${europe}&sets=closed`);
  await at(15);
  await control(page, "Sets").click();
  await eventually(() => total(page), "2,000");

  const [catalog, before] = [await api("catalog.json"), await api("datasets/trees/counts")];
  for (const dataset of catalog.datasets) dataset.id += "0";
  const sets = before.sets.map((set) => ({ ...set, count: 2 * set.count }));
  await page.route("**/catalog.json", (route) => route.fulfill({ json: catalog }));
  await page.route("**/counts", (route) => route.fulfill({ json: { ...before, sets } }));
  await at(25);
  await control(page, "Zoom in").click();
  await eventually(() => total(page), "4,000");
});
