import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import {
  control,
  drag,
  eventually,
  key,
  layers,
  pageTest,
  phone,
  pixelOf,
  saved,
  server,
  settled,
  tally,
  visits,
  written,
} from "./harness.js";

const map = "dataset=visits&view=4,15,48&panel=none&sets=closed";
const weekCount = 52;

/** The date of a day of a week, both counted from 0. */
const date = (week, day) => new Date(Date.UTC(2023, 0, 2 + 7 * week + day)).toISOString().slice(0, 10);
const weeks = (first, last = first) => `${date(first, 0)}/${date(last, 6)}`;

function during(range, rows = visits) {
  const [from, to] = range.split("/");
  return rows.filter(({ day }) => day >= from && day <= to);
}

/** The key of some rows. A class that has none of them keeps its place. */
const keyOf = (rows) => ({ ...Object.fromEntries(visits.map(({ kind }) => [kind, "0"])), ...tally(rows, "kind") });

/** The point of the timeline in the middle of a week. */
async function over(page, week) {
  const { x, y, width } = await page.locator("#track").boundingBox();
  return [x + ((week + 0.5) / weekCount) * width, y + 20];
}

async function middleOf(page, selector) {
  const { x, y, width, height } = await page.locator(selector).boundingBox();
  return [x + width / 2, y + height / 2];
}

/** Waits until the URL, the tiles and the key are all of a range. */
async function shows(page, range) {
  await eventually(() => saved(page).get("time"), range);
  await eventually(() => layers(page), [`visits/default?time=${range}`]);
  await eventually(() => key(page), keyOf(during(range)));
}

pageTest("the histogram is that of the rows that pass the filter", {}, async ({ page, open }) => {
  const percents = (numbers) => numbers.map((n) => Math.round((100 * n) / Math.max(...numbers) + 1e-6));
  const heights = () => page.$$eval("#histogram rect", (bars) => bars.map((bar) => +bar.getAttribute("height")));
  const tall = (list) => list.map((percent) => Math.max(percent, 5)); // The lowest bars are drawn tall enough to see.
  const weekly = (rows) => Array.from({ length: weekCount }, (_, week) => during(weeks(week), rows).length);
  await open(map);
  assert.deepEqual(tall(percents(await heights())), tall(percents(weekly(visits))));

  await control(page, "walk").click();
  const rest = weekly(visits.filter(({ kind }) => kind !== "walk"));
  await eventually(async () => tall(percents(await heights())), tall(percents(rest)));
  await page.mouse.move(...(await over(page, 20)));
  assert.equal(await page.locator("#tip td").textContent(), written(rest[20]));
});

pageTest("the brush is drawn, moved, resized, undone and cleared", {}, async ({ page, open }) => {
  await open(map);
  await drag(page, await over(page, 14), await over(page, 10));
  await shows(page, weeks(10, 14));
  assert.equal(await page.locator(".readout.time .count").textContent(), written(during(weeks(10, 14)).length));
  assert.match(await page.locator("#when").textContent(), /^Mar 13\s–\sApr 16, 2023$/);

  await drag(page, await over(page, 12), await over(page, 22));
  await shows(page, weeks(20, 24));
  await drag(page, await middleOf(page, ".time .end"), await over(page, 31));
  await shows(page, weeks(20, 30));
  await drag(page, await middleOf(page, ".time .start"), await over(page, 24));
  await shows(page, weeks(25, 30));
  await page.goBack();
  await shows(page, weeks(20, 30));

  await control(page, "Clear the range").click();
  await eventually(() => layers(page), ["visits/default"]);
  assert.deepEqual(await key(page), tally(visits, "kind"));
});

pageTest("the keyboard moves, resizes and clears the brush", {}, async ({ page, open }) => {
  await open(`${map}&time=2023-W21`);
  const brush = page.getByRole("slider", { name: "Range of time" });
  for (const keys of ["ArrowRight", "ArrowRight", "Shift+ArrowRight", "Shift+ArrowRight", "PageUp", "ArrowLeft"]) {
    await brush.press(keys);
  }
  await shows(page, weeks(24, 26));
  assert.match(await brush.getAttribute("aria-valuetext"), /^Jun 19\s–\sJul 9, 2023$/);
  await brush.press("End");
  await eventually(() => saved(page).get("time"), weeks(49, 51));
  await brush.press("Delete");
  await eventually(() => layers(page), ["visits/default"]);
});

pageTest("the timeline zooms to a range, where its bars are finer", {}, async ({ page, open }) => {
  await open(`${map}&time=2023-06`);
  await control(page, "Zoom the timeline to the range").click();
  await eventually(() => page.locator("#histogram rect").count(), 30);
  await page.getByRole("slider").press("End");
  await eventually(() => key(page), keyOf(during("2023-06-30/2023-06-30")));
  await control(page, "Show the whole timeline").click();
  await eventually(() => page.locator("#histogram rect").count(), weekCount);
  assert.equal(saved(page).get("time"), "2023-06-30");
});

pageTest("sets, statistics and every way to take the layer follow the range", {}, async ({ page, open }) => {
  const rows = during("2023-03-01/2023-05-31");
  await open("dataset=visits&view=4,15,48&panel=use&sets=open&mark=mean&time=2023-03/2023-05&value=sum:spend");
  assert.equal(await page.locator("#charts strong").textContent(), written(rows.length));
  const spends = rows.flatMap(({ kind, spend }) => (kind === "walk" ? (spend ?? []) : []));
  const mean = spends.reduce((a, b) => a + b) / spends.length;
  await page.getByRole("img", { name: `walk: mean spend ${written(mean)}` }).waitFor();

  const query = new URLSearchParams({ value: "sum:spend", time: "2023-03/2023-05" });
  const snippet = (name) => page.getByRole("region", { name, exact: true }).locator("pre").textContent();
  for (const name of ["XYZ tiles", "TileJSON", "WMTS", "Leaflet", "MapLibre", "Vector tiles", "MapLibre with hover"]) {
    assert.ok((await snippet(name)).includes(`?${query}`), name);
  }
  assert.equal((await fetch(await snippet("WMTS"))).status, 200);
  assert.match(await snippet("Export"), / --value sum:spend --time 2023-03\/2023-05 -o/);
  const figure = await page.getByRole("link", { name: "Download the figure" }).getAttribute("href");
  assert.ok(figure.includes(`?${query}`));
  assert.equal((await fetch(new URL(figure, server))).status, 200);
  const animation = await page.getByRole("link", { name: "GIF over time" }).getAttribute("href");
  assert.ok(animation.includes("figure.gif?value=sum%3Aspend&time=..%2F..&bbox="), animation);

  await control(page, "Pin to compare").click();
  await control(page, "Clear the range").click();
  await eventually(() => page.locator("#charts strong").allTextContents(), [rows.length, visits.length].map(written));
});

pageTest("a change is between two ranges, and each can be drawn", {}, async ({ page, open }) => {
  await open(`${map}&style=regions&time=${weeks(20, 23)}`);
  await page.locator("#show").selectOption("change");
  await eventually(() => saved(page).get("since"), weeks(16, 19));
  await page.locator(".readout.since").click();
  await drag(page, await over(page, 5), await over(page, 8));
  await eventually(() => layers(page), [`visits/regions?since=${weeks(5, 8)}&time=${weeks(20, 23)}&value=change`]);

  const north = visits.filter(({ lon, lat }) => lon < 30 && lat > 45);
  const change = during(weeks(20, 23), north).length - during(weeks(5, 8), north).length;
  await page.mouse.move(...(await pixelOf(page, 15, 50)));
  assert.equal(Number((await page.locator("#tip .figure b").textContent()).replace("−", "-")), change);
  await control(page, "Clear the range").click();
  await eventually(() => layers(page), ["visits/regions"]);
});

pageTest("play holds the scale of the busiest frame, and shows only whole frames", {}, async ({ page, open }) => {
  await open(`${map}&style=hex&time=${weeks(10, 12)}`);
  await eventually(() => layers(page), [`visits/hex?time=${weeks(10, 12)}`]);
  await sleep(300); // The first tiles fade in.
  await page.evaluate(() => {
    window.seen = { pictures: new Set(), scales: new Set() };
    const look = () => {
      const visible = [...document.querySelectorAll(".data")].filter(({ style }) => style.opacity !== "0");
      const tiles = visible.flatMap((layer) => [...layer.querySelectorAll("img")]);
      const whole = tiles.every((tile) => tile.naturalWidth && getComputedStyle(tile).opacity === "1");
      seen.pictures.add(`${visible.length} ${whole ? "whole" : "partial"}`);
      if (tiles[0]?.src.includes("hold=")) seen.scales.add(document.querySelector("#scale .ticks").textContent);
      requestAnimationFrame(look);
    };
    look();
  });
  await control(page, "Play").click();
  await eventually(() => saved(page).get("time") >= weeks(15, 17), true);
  await control(page, "Pause").click();
  assert.deepEqual(await page.evaluate(() => [[...seen.pictures], seen.scales.size]), [["1 whole"], 1]);

  const frames = Array.from({ length: weekCount - 2 }, (_, week) => weeks(week, week + 2));
  const busiest = frames.reduce((best, frame) => (during(frame).length > during(best).length ? frame : best));
  const paused = saved(page).get("time");
  await sleep(1000);
  assert.deepEqual([saved(page).get("time"), saved(page).get("hold")], [paused, busiest]);
  assert.deepEqual(await key(page), keyOf(during(paused)));
});

pageTest("a slow server slows the play, and a failing one stops it", { tolerate: /503/ }, async ({ page, open }) => {
  const asked = new Set();
  const { promise: answer, release } = gate();
  await page.route(/\.png\?.*hold=/, async (route) => {
    asked.add(new URL(route.request().url()).searchParams.get("time"));
    await answer;
    await (asked.size > 2 ? route.fulfill({ status: 503 }) : route.continue());
  });
  await open(`${map}&time=${weeks(50)}&play=1`);
  await eventually(() => asked.size, 1);
  await sleep(1500);
  assert.deepEqual([[...asked], saved(page).get("time")], [[weeks(51)], weeks(50)]);

  release();
  assert.match(await page.getByRole("alert").textContent(), /could not draw the next frame/);
  assert.deepEqual([...asked], [weeks(51), weeks(0), weeks(1)]);
  assert.deepEqual([saved(page).get("time"), saved(page).has("play")], [weeks(0), false]);
});

function gate() {
  let release;
  const promise = new Promise((resolve) => {
    release = resolve;
  });
  return { promise, release };
}

pageTest("a link does not play for one who wants less motion", { reducedMotion: "reduce" }, async ({ page, open }) => {
  await open(`${map}&time=${weeks(5)}&play=1`);
  await sleep(800);
  assert.equal(saved(page).get("time"), weeks(5));
  await page.getByRole("slider").press("Space");
  await eventually(() => saved(page).get("time") > weeks(5), true);
});

pageTest(
  "a range that the server refuses is explained, and can be cleared",
  { tolerate: /400/ },
  async ({ page, open }) => {
    await open(`${map}&time=2023-06-01T12`);
    assert.match(await page.getByRole("alert").textContent(), /cuts through/);
    await control(page, "Clear the range").click();
    await eventually(() => layers(page), ["visits/default"]);
  },
);

pageTest("on a phone the timeline and Show fit, and a tap chooses a bar", phone, async ({ page, open }) => {
  await open("dataset=visits&view=3,15,48&value=difference:kind:walk:by: bus");
  await page.touchscreen.tap(...(await over(page, 30)));
  await eventually(() => saved(page).get("time"), weeks(30));
  await page.locator("#show").selectOption("change");
  await page.locator(".readout.since").waitFor();
  await settled(page);
  const rights = await page
    .locator("#timeline button:visible, #bar select:visible")
    .evaluateAll((all) => all.map((part) => part.getBoundingClientRect().right));
  assert.ok(Math.max(...rights) <= 390);
  assert.ok((await page.locator(".map").boundingBox()).height > 500);
});

pageTest("the demo opens on a value and a timeline, a choice away from the places", {}, async ({ page, open }) => {
  await open("", process.env.VIEWER_DEMO_URL);
  await eventually(() => layers(page), ["storms/default?value=mean:wind"]);
  assert.equal(await page.locator("#histogram rect").count(), 50);
  await page.getByLabel("Dataset").selectOption("places");
  await eventually(() => layers(page), ["places/default"]);
  assert.ok(await page.locator("#timeline").isHidden());
});
