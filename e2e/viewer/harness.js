// What the viewer's tests share. ../viewer_test.go builds the data and starts the servers.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { after, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { chromium } from "playwright-core";

export const server = process.env.VIEWER_URL;
export const hostile = "<img src=x onerror=alert(1)>";
export const phone = { viewport: { width: 390, height: 780 }, hasTouch: true, isMobile: true };

/** The rows of a dataset's CSV, as objects. An empty field is left out. */
function rowsOf(name) {
  const text = readFileSync(`${process.env.VIEWER_DATA}/${name}.csv`, "utf8");
  const [header, ...lines] = text
    .trim()
    .split("\n")
    .map((line) => line.split(","));
  const typed = (field) => (Number.isNaN(+field) ? field : +field);
  return lines.map((fields) =>
    Object.fromEntries(fields.flatMap((field, i) => (field ? [[header[i], typed(field)]] : []))),
  );
}

export const trees = rowsOf("trees");
export const yields = rowsOf("yields");
export const visits = rowsOf("visits");

const browser = await chromium.launch({
  executablePath: process.env.VIEWER_CHROMIUM,
  // No name resolves, so a stray request cannot leave this machine.
  args: ["--disable-gpu", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
});
after(() => browser.close());

/**
 * A test with a page of its own. It fails on a console error that `tolerate` does not match, on a dialog, and on a
 * request to any origin but the page's and those that the test adds to `origins`.
 */
export function pageTest(name, { tolerate, ...options }, body) {
  test(name, async (t) => {
    const context = await browser.newContext({ viewport: { width: 1280, height: 800 }, ...options });
    t.after(() => context.close());
    context.setDefaultTimeout(10_000);
    const page = await context.newPage();
    const [faults, origins] = [[], new Set()];
    page.on("pageerror", (error) => faults.push(error.stack));
    page.on("console", (line) => line.type() === "error" && !tolerate?.test(line.text()) && faults.push(line.text()));
    page.on("dialog", (dialog) => faults.push(`dialog: ${dialog.message()}`) && dialog.dismiss());
    page.on(
      "request",
      (request) => origins.has(new URL(request.url()).origin) || faults.push(`request: ${request.url()}`),
    );
    const open = async (fragment = "", root = server) => {
      origins.add(new URL(root).origin);
      await page.goto(`${root}#${fragment}`);
      await settled(page);
    };
    await body({ page, open, origins, t });
    assert.deepEqual([...new Set(faults)], []);
    assert.equal(await page.locator("[onerror], img[src=x]").count(), 0);
  });
}

export const settled = (page) => page.locator('body[aria-busy="false"]').waitFor();
export const saved = (page) => new URLSearchParams(new URL(page.url()).hash.slice(1));
export const control = (scope, name) => scope.getByRole("button", { name, exact: true });
export const written = (number) => number.toLocaleString("en", { maximumFractionDigits: 2 });
export const api = async (path, root = server) => (await fetch(new URL(path, root))).json();

/** Waits for `read` to give what is expected. */
export async function eventually(read, expected) {
  for (const deadline = Date.now() + 10_000; ; await sleep(25)) {
    try {
      return assert.deepEqual(await read(), expected);
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

/** How many rows have each value of an attribute, as the page writes numbers. */
export function tally(rows, attribute) {
  const counts = {};
  for (const row of rows) counts[row[attribute]] = (counts[row[attribute]] ?? 0) + 1;
  return Object.fromEntries(Object.entries(counts).map(([value, count]) => [value, written(count)]));
}

function pairs(page, rows, name, value) {
  return page.$$eval(
    rows,
    (found, [name, value]) =>
      Object.fromEntries(
        found.map((row) => [row.querySelector(name).textContent, row.querySelector(value)?.textContent]),
      ),
    [name, value],
  );
}

export const key = (page) => pairs(page, "#key li:has(.count)", ".name", ".count");
export const tip = (page) => pairs(page, "#tip:not([hidden]) tr", "th", "td");

/** The layers of the tiles that are loaded and in sight, each as DATASET/STYLE?QUERY with no version token. */
export function layers(page) {
  return page.$$eval(".data .leaflet-tile-loaded", (tiles) => {
    const seen = tiles.filter((tile) => tile.closest(".data").style.opacity !== "0");
    const names = seen.map(({ src }) => {
      const { pathname, searchParams } = new URL(src);
      searchParams.delete("v");
      const query = [...searchParams].map((pair) => pair.join("=")).join("&");
      return pathname.split("/").slice(-5, -3).join("/") + (query && `?${query}`);
    });
    return [...new Set(names)];
  });
}

/** Where a longitude and latitude are in the window, worked out from the view in the URL. */
export async function pixelOf(page, lon, lat) {
  const [zoom, x, y] = saved(page).get("view").split(",").map(Number);
  const north = (degrees) => Math.asinh(Math.tan((degrees * Math.PI) / 180)) / (2 * Math.PI);
  const [box, world] = [await page.locator(".map").first().boundingBox(), 256 * 2 ** zoom];
  return [box.x + box.width / 2 + ((lon - x) / 360) * world, box.y + box.height / 2 - (north(lat) - north(y)) * world];
}

export async function drag(page, from, to) {
  await page.mouse.move(...from);
  await page.mouse.down();
  await page.mouse.move(...to, { steps: 4 });
  await page.mouse.up();
}

/** Serves a handler on this machine until the test ends, and returns its origin. */
export async function mock(t, handler) {
  const listener = createServer(handler);
  await new Promise((resolve) => listener.listen(0, "127.0.0.1", resolve));
  t.after(() => listener.close().closeAllConnections());
  return `http://127.0.0.1:${listener.address().port}`;
}
