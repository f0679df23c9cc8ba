// Usage: node screenshot.js CHROMIUM URL RATIO OUT.png [steer | hover X Y]
//
// Saves a picture of a page once it is at rest, and prints the URLs that it asked for and the errors that it logged.
// With hover, it then points at a pixel, and prints the text of the tooltip too.
// The window is 800x600, or as the variable VIEWPORT says.
// A request for anything but 127.0.0.1 is an error, and is never sent.

import { writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { chromium } from "playwright-core";

const [executablePath, url, ratio, out, action, x, y] = process.argv.slice(2);
const browser = await chromium.launch({
  executablePath,
  args: ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"],
});
const [width, height] = (process.env.VIEWPORT ?? "800x600").split("x").map(Number);
const page = await browser.newPage({ viewport: { width, height }, deviceScaleFactor: Number(ratio) });
const [requests, errors, pending] = [[], [], new Set()];
page.on("request", (request) => {
  requests.push(request.url());
  if (/\.(png|mvt|pmtiles|json|svg)\b/.test(request.url())) pending.add(request);
});
page.on("requestfinished", (request) => pending.delete(request));
page.on("requestfailed", (request) => pending.delete(request));
page.on("response", (response) => response.ok() || pending.delete(response.request()));
page.on("pageerror", (error) => errors.push(error.stack));
page.on("console", (line) => line.type() === "error" && errors.push(`${line.text()} ${line.location().url}`));
await page.context().route(
  ({ protocol, hostname }) => protocol.startsWith("http") && hostname !== "127.0.0.1",
  (route) => errors.push(`request: ${route.request().url()}`) && route.abort(),
);

/** Uses each control of an exported page, and ends one zoom deeper at the same centre, with the legend closed. */
async function useControls() {
  await page.mouse.move(300, 400);
  await page.mouse.down();
  await page.mouse.move(380, 320, { steps: 4 });
  await page.mouse.up();
  await page.keyboard.press("ArrowRight");
  await page.keyboard.press("ArrowUp");
  await page.getByRole("button", { name: "Zoom out" }).click();
  await page.mouse.dblclick(400, 300);
  await page.mouse.wheel(0, -100);
  await page.waitForURL(/#5\//);
  await page.getByAltText("Legend").evaluate((legend) => legend.decode());
  await page.getByRole("link", { name: "Foresters" }).waitFor();
  await page.locator("summary").click();
}

/** Tiles come late and fade in, so this waits until some have come and three pictures agree. */
async function pictureAtRest() {
  let [last, same] = [Buffer.alloc(0), 0];
  for (const deadline = Date.now() + 60_000; same < 2 && Date.now() < deadline; await sleep(250)) {
    const picture = await page.screenshot();
    const loaded = pending.size === 0 && requests.filter((url) => /\.(png|mvt|pmtiles)\b/.test(url)).length > 1;
    [last, same] = [picture, loaded && picture.equals(last) ? same + 1 : 0];
  }
  return last;
}

async function hover() {
  await page.mouse.move(Number(x), Number(y), { steps: 2 });
  return page.locator(".maplibregl-popup-content, #tip:not([hidden])").textContent({ timeout: 10_000 });
}

try {
  await page.goto(url);
  if (action === "steer") await useControls();
  writeFileSync(out, await pictureAtRest());
  const tip = action === "hover" ? await hover() : "";
  console.log(JSON.stringify({ requests, errors, tip }));
} finally {
  await browser.close();
}
