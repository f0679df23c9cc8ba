import assert from "node:assert/strict";
import {
  api,
  control,
  eventually,
  hostile,
  key,
  layers,
  pageTest,
  pixelOf,
  saved,
  settled,
  tally,
  trees,
  visits,
} from "./harness.js";

const region = "dataset=visits&style=regions&view=4,15,48&panel=none&sets=closed";
const north = visits.filter(({ lon, lat }) => lon < 30 && lat > 45);
const count = (rows, kind) => rows.filter((row) => row.kind === kind).length;
const spends = north.flatMap(({ spend }) => spend ?? []);
const spent = spends.reduce((a, b) => a + b);

const show = (page) => page.locator("#show");
const offers = (page) => page.locator("#show:visible option").allTextContents();

/** Checks that the region's tip has a number, as far as the tip writes it, once the map has a value. */
async function reads(page, value, expected) {
  await eventually(() => saved(page).get("value"), value);
  await settled(page);
  await eventually(async () => (await layers(page)).map((layer) => layer.includes(`value=${value}`)), [true]);
  await page.mouse.move(0, 0);
  await page.mouse.move(...(await pixelOf(page, 15, 50)));
  const text = await page.locator("#tip:visible .figure b").textContent();
  const [digits, decimals = ""] = text
    .replace("−", "-")
    .replaceAll(",", "")
    .match(/-?\d+(?:\.(\d+))?/);
  const unit = text.includes("%") ? 0.01 : 1;
  assert.ok(Math.abs(digits - expected / unit) <= 0.5001 * 10 ** -decimals.length, `${text} is not ${expected}`);
}

pageTest("Show offers only what a dataset can answer", {}, async ({ page, open }) => {
  const shared = ["count", "share", "difference"];
  await open("dataset=visits&panel=none");
  assert.deepEqual(await offers(page), [
    ...shared,
    "mean spend",
    "sum of spend",
    "count per people, by north",
    "change",
  ]);
  await open("dataset=varieties&panel=none", process.env.VIEWER_PLAIN_URL);
  assert.deepEqual(await offers(page), shared);
  await open("dataset=unlabelled&panel=none&value=mean:spend&time=2023", process.env.VIEWER_PLAIN_URL);
  await eventually(() => layers(page), ["unlabelled/default"]);
  assert.deepEqual(await offers(page), []);
  assert.ok(await page.locator("#timeline").isHidden());
});

pageTest("each value is that of the rows, and is kept in the URL", {}, async ({ page, open }) => {
  await open(region);
  await show(page).selectOption("mean spend");
  await reads(page, "mean:spend", spent / spends.length);
  await show(page).selectOption("sum of spend");
  await reads(page, "sum:spend", spent);
  await show(page).selectOption("count per people, by north");
  await reads(page, "per:people", north.length / 250);

  await show(page).selectOption("share");
  await page.getByLabel("of", { exact: true }).selectOption("by: bus");
  await reads(page, "share:kind:by: bus", count(north, "by: bus") / north.length);

  const difference = (a, b) => (count(north, a) - count(north, b)) / (count(north, a) + count(north, b));
  await show(page).selectOption("difference");
  await page.getByLabel("against").selectOption(hostile);
  await settled(page);
  await page.getByLabel("of", { exact: true }).selectOption("by: bus");
  await reads(page, `difference:kind:by: bus:${hostile}`, difference("by: bus", hostile));
  await page.reload();
  await page.getByLabel("against").selectOption("by: bus");
  await reads(page, `difference:kind:${hostile}:by: bus`, difference(hostile, "by: bus"));

  await show(page).selectOption("count");
  await eventually(() => Object.keys(Object.fromEntries(saved(page))).includes("value"), false);
  await page.getByLabel("Colour by").waitFor();
});

pageTest("the legend of a value has its ramp, its fade and its range", {}, async ({ page, open }) => {
  await open("dataset=visits&style=hex&view=4,15,48&panel=none&value=mean:spend&time=2023-06");
  const legend = await api("tiles/visits/hex/legend.json?z=4&value=mean:spend&time=2023-06");
  assert.equal(await page.locator("#legend .ramps > *").count(), 1);
  assert.equal(await page.locator("#legend .ticks text").last().textContent(), legend.scale.ticks.at(-1).label);
  assert.deepEqual(
    await page.$$eval("#legend .fade", (all) =>
      all.map((mark) => [mark.nextSibling.data, +getComputedStyle(mark).opacity]),
    ),
    legend.value.fade.map(({ label, opacity }) => [label, +opacity.toPrecision(6)]),
  );
  assert.equal(await page.locator("#when").textContent(), "Jun 2023");
});

pageTest("a style's own value is shown, and count overrides it", {}, async ({ page, open }) => {
  await open(`dataset=visits&panel=none&${new URLSearchParams({ draft: '{"value": "mean:spend"}' })}`);
  assert.equal(await show(page).inputValue(), "mean:spend");
  await show(page).selectOption("count");
  await eventually(() => key(page), tally(visits, "kind"));
  assert.equal(saved(page).get("value"), "count");
});

pageTest("hiding one class of thousands names only that one", {}, async ({ page, open }) => {
  await open("dataset=varieties&view=4,15,48&panel=use");
  await control(page, "common").click();
  await eventually(() => layers(page), ["varieties/default?exclude=variety:common"]);
  assert.deepEqual([saved(page).getAll("exclude"), saved(page).has("filter")], [["variety:common"], false]);
  assert.match(await page.getByRole("region", { name: "Export" }).textContent(), /--exclude variety:common -o/);
  await page.reload();
  await control(page, "Clear variety: not common").click();
  await eventually(() => layers(page), ["varieties/default"]);
});

pageTest("a link that lists all the classes but one still opens", {}, async ({ page, open }) => {
  await open(`panel=none&filter=kind:oak&filter=kind:pine&exclude=age:old&pin=1&pinexclude=kind:oak`);
  const kept = trees.filter(({ kind, age }) => kind !== hostile && age === "young");
  assert.deepEqual(await key(page), tally(kept, "kind"));
  const totals = await page.locator("#charts strong").allTextContents();
  assert.deepEqual(
    totals,
    [trees.length - count(trees, "oak"), kept.length].map((n) => n.toLocaleString("en")),
  );
});
