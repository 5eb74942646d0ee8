// Makes the README's picture: npx tsx test/browser/screenshot.ts
import { readFileSync } from "node:fs";
import { pageOf } from "../views/graphs.ts";
import { launchChromium } from "./chromium.ts";

const browser = await launchChromium();
try {
  const page = await browser.newPage({ viewport: { width: 1740, height: 1100 } });
  await page.setContent(pageOf(JSON.parse(readFileSync("examples/deferred.json", "utf8"))));
  await page.locator(".on-graphics .step.transfers").last().click();
  await page.waitForSelector(".step.selected");
  await page.mouse.move(0, 0);
  await page.screenshot({ path: "docs/images/plan.png" });
} finally {
  await browser.close();
}
