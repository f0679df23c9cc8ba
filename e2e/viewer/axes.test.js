import assert from "node:assert/strict";
import {
  api,
  control,
  eventually,
  layers,
  pageTest,
  pixelOf,
  saved,
  tally,
  tip,
  trees,
  written,
  yields,
} from "./harness.js";

const europe = "view=4,15,48&panel=none";
const labels = (locator) => locator.evaluateAll((found) => found.map((one) => one.getAttribute("aria-label")));
const order = (page) => labels(page.locator(".current .axis"));
const bands = (page, name) => labels(page.getByRole("group", { name }).locator(".value"));
const mean = (numbers) => numbers.reduce((a, b) => a + b) / numbers.length;
const headings = (page) => page.locator("#scale h3").allTextContents();
const listed = (counts) => counts.map((pair) => pair.join(": "));

const plots = Object.entries(tally(trees, "plot")).sort((a, b) => b[1] - a[1]);

pageTest("the number of named values can be set, and a sort chooses among all", {}, async ({ page, open }) => {
  await open(europe);
  await page.getByLabel("Values", { exact: true }).fill("3");
  await page.keyboard.press("Enter");
  const rest = trees.length - plots.slice(0, 3).reduce((sum, [, count]) => sum + +count, 0);
  await eventually(() => bands(page, "plot"), listed([...plots.slice(0, 3), ["other", written(rest)]]));
  assert.equal(saved(page).get("top"), "3");

  await open(`${europe}&top=1&sort=-count`);
  await eventually(async () => (await bands(page, "plot"))[0], plots.at(-1).join(": "));
  await open(`${europe}&top=500`);
  await eventually(() => bands(page, "plot"), listed(plots));
});

pageTest("by mean population the demo's places lead with Singapore", {}, async ({ page, open }) => {
  await open("dataset=places&sort=measure:population&mark=mean&panel=none", process.env.VIEWER_DEMO_URL);
  assert.match((await labels(page.locator(".statistic")))[0], /^(Singapore|SG): mean population/);
});

pageTest("a group that the sample misses is ranked by its mean", {}, async ({ page, open }) => {
  await page.route("**/stats?*", async (route) => {
    const groups = (await api(route.request().url())).groups.filter(({ value }) => value !== "plot L");
    await route.fulfill({ json: { sampled: true, groups, unsampled: [{ value: "plot L", count: 2, mean: 900 }] } });
  });
  await open(`${europe}&sort=measure:height&mark=mean`);
  await page.locator(".statistic").first().hover();
  assert.deepEqual(await tip(page), { Mean: "900", Values: "2" });
});

pageTest("an ordered axis shows all its values, in order", {}, async ({ page, open }) => {
  await open(`dataset=yields&top=2&${europe}`);
  assert.deepEqual(await bands(page, "month"), listed(Object.entries(tally(yields, "month"))));
  assert.equal((await bands(page, "month")).length, 12);
  assert.equal((await bands(page, "crop")).length, 3);
  assert.equal(await page.$eval("#charts", ({ scrollHeight, clientHeight }) => scrollHeight - clientHeight), 0);
});

pageTest("an axis is removed and brought back, and its filter holds meanwhile", {}, async ({ page, open }) => {
  await open(`${europe}&filter=plot:plot B`);
  await control(page, "Remove the axis plot").click();
  await eventually(() => order(page), ["kind", "age"]);
  const b = trees.filter(({ plot }) => plot === "plot B");
  const means = ["young", "old"].map((age) => mean(b.filter((tree) => tree.age === age).map(({ height }) => height)));
  await page.getByLabel("Statistic", { exact: true }).selectOption("mean");
  await eventually(
    () => labels(page.locator(".statistic")),
    [`young: mean height ${written(means[0])}`, `old: mean height ${written(means[1])}`],
  );
  assert.deepEqual((await bands(page, "age")).sort(), listed(Object.entries(tally(b, "age"))).sort());

  await control(page, "Remove the axis kind").click();
  await page.reload();
  await eventually(() => order(page), ["age"]);
  await eventually(() => layers(page), ["trees/default?by=age&filter=plot:plot B"]);
  assert.equal(await control(page, "Remove the axis age").count(), 0);
  await control(page, "Add the axis plot").click();
  await eventually(() => order(page), ["age", "plot"]);
});

pageTest("the style texture follows the first two axes", {}, async ({ page, open }) => {
  await open(`style=texture&${europe}`);
  await eventually(() => layers(page), ["trees/texture"]);
  assert.ok((await headings(page)).includes("age, commonest"));
  await control(page, "Move age right").click();
  await eventually(() => layers(page), ["trees/texture?texture=plot"]);
  const { texture } = await api("tiles/trees/texture/legend.json?texture=plot");
  const angles = await page.$$eval("#charts pattern", (all) => all.map((one) => one.getAttribute("patternTransform")));
  const angleOf = (plot) => texture.values.find(({ value }) => value === plot).angle;
  assert.deepEqual(
    angles,
    [...plots.slice(0, 8).map(([plot]) => plot), "other"].map((plot) => `rotate(${-angleOf(plot)})`),
  );

  await control(page, "Use this layer").click();
  await page.getByText("--texture plot").waitFor();
  await open(`style=texture&${europe}&noaxis=age&noaxis=plot`);
  await eventually(() => layers(page), ["trees/texture?texture=none"]);
  await open(`style=hex&${europe}&axis=kind&axis=plot`);
  await eventually(() => layers(page), ["trees/hex"]);
  await open(`dataset=unlabelled&style=texture&${europe}`);
  await eventually(() => layers(page), ["unlabelled/texture"]);
});

pageTest("a first axis that is a measure colours the map by its mean", {}, async ({ page, open }) => {
  await open("dataset=yields&style=texture&view=6,5.5,45.5&panel=none");
  await page.getByLabel("Colour by").selectOption("mass");
  await eventually(() => order(page), ["mass", "crop", "month"]);
  await eventually(async () => (await headings(page)).at(0), "mean mass");
  assert.equal((await headings(page)).at(-1), "crop, commonest");
  await page.mouse.click(...(await pixelOf(page, 5.5, 45.5)));
  const here = mean(yields.filter(({ lon, lat }) => lon === 5.5 && lat === 45.5).map(({ mass }) => mass));
  await page.locator("#tip").getByText(here.toPrecision(3)).waitFor();

  const { classes } = await api("tiles/yields/texture/legend.json?by=mass&z=6");
  const inks = await page.$$eval(".axis .bar", (bars) => bars.map((bar) => bar.style.getPropertyValue("--ink")));
  const places = inks.filter(Boolean).map((ink) => classes[0].ramp.indexOf(ink));
  assert.ok(places.length === 3 && places[0] >= 0 && places[0] < places[1] && places[1] < places[2], String(places));
  await page.getByLabel("Colour by").selectOption("month");
  await eventually(async () => (await headings(page)).at(0), "count per square");
});
