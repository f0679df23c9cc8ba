// Usage: node snippet.js CHROMIUM VIEWER_URL TITLE
//
// Prints one of the texts under "Use this layer".

import { chromium } from "playwright-core";

const [executablePath, url, name] = process.argv.slice(2);
const browser = await chromium.launch({
  executablePath,
  args: ["--disable-gpu", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
});
try {
  const page = await browser.newPage();
  await page.goto(url);
  await page.locator('body[aria-busy="false"]').waitFor();
  await page.getByRole("button", { name: "Use this layer" }).click();
  console.log(await page.getByRole("region", { name, exact: true }).locator("pre").textContent());
} finally {
  await browser.close();
}
