import assert from "node:assert/strict";
import { request } from "node:http";
import {
  api,
  control,
  eventually,
  hostile,
  key,
  layers,
  mock,
  pageTest,
  phone,
  saved,
  server,
  settled,
  tally,
  tip,
  trees,
  written,
} from "./harness.js";

const background = (page, selector) => page.$eval(selector, (found) => getComputedStyle(found).backgroundColor);
const isDark = async (page, selector) => Number((await background(page, selector)).match(/\d+/)[0]) < 128;

pageTest(
  "the theme follows the system, the user, and what the style needs",
  { colorScheme: "dark" },
  async ({ page, open }) => {
    const dark = async () => [await isDark(page, "body"), await isDark(page, ".map")];
    await open("panel=none");
    assert.deepEqual(await dark(), [true, true]);
    await open("panel=none&style=blend");
    await eventually(dark, [true, false]);
    await open("panel=none&style=glow");
    await page.emulateMedia({ colorScheme: "light" });
    await eventually(dark, [false, true]);
    await control(page, "Theme: auto").click();
    await control(page, "Theme: light").click();
    await page.reload();
    await eventually(dark, [true, true]);
  },
);

pageTest("the keyboard alone picks a style, reads a region, selects and filters", {}, async ({ page, open }) => {
  const focused = (selector) => page.evaluate((wanted) => document.activeElement.matches(wanted), selector);
  const tabTo = async (selector, keys = "Tab") => {
    for (let presses = 0; !(await focused(selector)); presses++) {
      assert.ok(presses < 60, `Tab does not reach ${selector}`);
      await page.keyboard.press(keys);
    }
  };
  const press = async (keys) => {
    await page.keyboard.press(keys);
    await settled(page);
  };
  await open("view=4,15,50");
  await tabTo("[type=radio]");
  await press("ArrowLeft");
  await eventually(() => layers(page), ["trees/regions"]);

  await tabTo(".map");
  await press("Enter");
  const north = trees.filter(({ lon, lat }) => lon > 0 && lon < 30 && lat > 45);
  await eventually(async () => (await tip(page)).Total, written(north.length));
  await press("Minus");
  await eventually(() => saved(page).get("view").split(",")[0], "3");

  await tabTo('[aria-label="Select a rectangle"]');
  await press("Enter");
  await press("Enter");
  await eventually(
    () => page.locator("#charts strong").textContent(),
    written(trees.filter(({ lon }) => Math.abs(lon) < 90).length),
  );

  await tabTo('.value[aria-label^="pine"]');
  await press("Space");
  await eventually(() => key(page), { pine: tally(trees, "kind").pine });
  assert.ok(await focused('.value[aria-label^="pine"][aria-pressed="true"]'));
});

pageTest("on a phone each panel fits under the map", phone, async ({ page, open }) => {
  await open("view=3,15,50&style=regions");
  assert.ok((await page.locator(".map").boundingBox()).height > 600);
  await page.locator(".map").tap();
  await eventually(() => page.locator("#tip:visible strong").textContent(), hostile);
  await page.locator("#legend summary").tap();
  await control(page, "Show only oak").tap();
  await eventually(() => key(page), { oak: tally(trees, "kind").oak });

  for (const [name, id] of Object.entries({ Styles: "styles", Sets: "sets", Edit: "edit", "Use this layer": "use" })) {
    await control(page, name).tap();
    await eventually(
      () => page.locator(".panel:visible, #sets:visible").evaluateAll((all) => all.map(({ id }) => id)),
      [id],
    );
    await settled(page);
    const [map, panel] = [await page.locator(".map").boundingBox(), await page.locator(`#${id}`).boundingBox()];
    assert.ok(map.height > 280 && panel.y >= map.y + map.height - 1 && panel.width === 390, name);
    assert.equal(await page.evaluate(() => document.body.scrollWidth), 390);
  }
});

pageTest(
  "without Leaflet the page shows the figure and says why",
  { tolerate: /ERR_FAILED/ },
  async ({ page, open }) => {
    await page.route("**/leaflet.*", (route) => route.abort());
    await open();
    assert.match(await page.locator(".still p").textContent(), /Leaflet could not be loaded/);
    const figure = () => page.$eval(".still img", (image) => image.naturalWidth > 0 && image.getAttribute("src"));
    await eventually(figure, "tiles/trees/default/figure.png");
    await page.getByRole("radio", { name: "dominant" }).check();
    await page.locator('.value[aria-label^="old"]').click();
    await eventually(figure, "tiles/trees/dominant/figure.png?filter=age%3Aold");
  },
);

pageTest("the policy refuses inline script", { tolerate: /Content Security Policy/ }, async ({ page, open }) => {
  await open("panel=none");
  const refusal = await page.evaluate(
    () =>
      new Promise((resolve) => {
        addEventListener("securitypolicyviolation", (event) => resolve(event.effectiveDirective));
        document.body.append(Object.assign(document.createElement("script"), { text: "alert(1)" }));
      }),
  );
  assert.equal(refusal, "script-src-elem");
});

pageTest("a stale or mangled link still opens", {}, async ({ page, open }) => {
  await open(
    "dataset=gone&style=gone&by=gone&filter=kind:gone&view=x&box=1,9,2,3&axis=gone&sort=measure:gone&base={&theme=x",
  );
  await eventually(() => layers(page), ["trees/default"]);
  assert.deepEqual(await key(page), tally(trees, "kind"));
  assert.equal(await page.getByRole("alert").count(), 0);
});

pageTest("the page works under a path prefix", {}, async ({ page, open, t }) => {
  const proxy = await mock(t, (incoming, outgoing) => {
    const { method, headers, url } = incoming;
    if (!url.startsWith("/maps/")) return outgoing.writeHead(404).end();
    const forwarded = request(server + url.slice("/maps/".length), { method, headers }, (answer) =>
      answer.pipe(outgoing.writeHead(answer.statusCode, answer.headers)),
    );
    incoming.pipe(forwarded.on("error", () => outgoing.destroy()));
  });
  await open("panel=edit", `${proxy}/maps/`);
  await eventually(() => layers(page), ["trees/default"]);
  await page.getByLabel("Style JSON").fill('{"select": {"by": "age"}}');
  await eventually(() => key(page), tally(trees, "age"));
});

pageTest("a dataset with no attributes has one class and no sets", {}, async ({ page, open }) => {
  await open("dataset=unlabelled&sets=open&panel=none");
  await eventually(() => layers(page), ["unlabelled/default"]);
  assert.deepEqual(await key(page), { all: "3" });
  assert.equal(await page.locator("#sets:visible, #open-sets:visible").count(), 0);
});

pageTest("a server whose datasets have all gone says so", {}, async ({ page, open }) => {
  const catalog = await api("catalog.json");
  await page.route("**/catalog.json", (route) => route.fulfill({ json: { ...catalog, datasets: [] } }));
  await open();
  assert.match(await page.getByRole("alert").textContent(), /no datasets/);
});

pageTest("a busy server is not taken for a style that does not fit", { tolerate: /503/ }, async ({ page, open }) => {
  await page.route("**/dominant/legend.json*", (route) => route.fulfill({ status: 503, json: { error: "busy" } }));
  await open();
  await eventually(() => page.locator('label:has([value="dominant"]) .thumbnail').textContent(), "No preview");
});

pageTest("the outlines come back after a failure to load them", { tolerate: /ERR_FAILED/ }, async ({ page, open }) => {
  await page.route("**/countries.json", (route) => route.abort(), { times: 1 });
  await Promise.all([page.waitForEvent("requestfailed"), open("view=4,15,48&panel=none")]);
  await control(page, "Zoom in").click();
  const painted = (canvases) => canvases.some((canvas) => canvas.getContext("2d").getImageData(0, 0, 1, 1).data[3]);
  await eventually(() => page.locator(".map canvas").evaluateAll(painted), true);
});

pageTest("on a tablet the bar's choices keep their width", {}, async ({ page, open }) => {
  await open("panel=none");
  const widths = () => page.$$eval("#bar select", (all) => all.map(({ offsetWidth }) => offsetWidth));
  const roomy = await widths();
  await page.setViewportSize({ width: 820, height: 1000 });
  for (const [i, width] of (await widths()).entries()) assert.ok(width >= roomy[i] - 1, `${width} of ${roomy[i]}`);
});
