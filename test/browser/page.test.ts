import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type { Browser, Page } from "playwright-core";
import { build } from "tsup";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { pageScript } from "../../src/emit/html/script/script.ts";
import { awkward, chain, compiled, pageOf, SHOWN_NAMES, shadowed } from "../views/graphs.ts";
import { launchChromium } from "./chromium.ts";

const folder = mkdtempSync(join(tmpdir(), "passgraph-browser-"));
let browser: Browser;
let page: Page;
let faults: string[];

beforeAll(async () => {
  browser = await launchChromium();
});
afterAll(async () => {
  await browser?.close();
  rmSync(folder, { recursive: true });
});
afterEach(async () => {
  await page.context().close();
  expect(faults).toEqual([]);
});

/** Every test fails on a script error, or on any request but the one for the file. */
async function open(source: string, { hash = "", ...options } = {}) {
  const file = join(folder, "plan.html");
  writeFileSync(file, source);
  const url = pathToFileURL(file).href;
  page = await (
    await browser.newContext({ viewport: { width: 1500, height: 900 }, offline: true, ...options })
  ).newPage();
  faults = [];
  page.on("request", (request) => request.url() === url || faults.push(`request for ${request.url()}`));
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  await page.goto(url + hash);
}

const eventually = (read) => expect.poll(read, { timeout: 20_000 });
const note = () => page.locator("#note").innerText();
const heading = () => page.locator("#note h2").textContent();
const shownRows = () => page.locator(".resource:not([hidden]) .label a").allTextContents();
const sheetWidth = () => page.locator("#sheet").evaluate((sheet) => sheet.clientWidth);

/** Whether it is what one sees at its own middle: on the screen, and under nothing else. */
const onTop = (selector: string) =>
  page.locator(selector).evaluate((element) => {
    const { x, y, width, height } = element.getBoundingClientRect();
    return element.contains(document.elementFromPoint(x + width / 2, y + height / 2));
  });

async function expectEveryGuardExplained(graph) {
  const { stats } = compiled(graph)[1];
  const guards = await page.locator("main .step:is(.barrier, .wait-events, .wait)").all();
  expect(guards.length).toBeGreaterThanOrEqual(stats.barrierCommands + stats.semaphoreWaits);
  for (const guard of guards) {
    await guard.click();
    await eventually(heading).toBe(await guard.getAttribute("title"));
    expect(await page.locator("#note b").count(), await note()).toBeGreaterThan(0);
  }
}

describe("a small frame", () => {
  const source = pageOf(shadowed);

  test("a click on a barrier names its hazard, and the note's links lead on and back", async () => {
    await open(source);
    await page.locator(".on-graphics .step.barrier").last().click();
    await eventually(note).toMatch(/COLOR_ATTACHMENT_OPTIMAL → PRESENT_SRC_KHR/);
    const barrier = await heading();
    await page.locator("#note a", { hasText: "shade" }).first().click();
    await eventually(heading).toBe("pass shade");
    expect(await note()).toContain("Read after write: shade reads lights, which cull lights wrote.");
    await page.goBack();
    await eventually(heading).toBe(barrier);
  });

  test("a row opens into its subresources", async () => {
    await open(source);
    const parts = () => page.locator(".part .label:visible").allTextContents();
    expect(await parts()).toEqual([]);
    await page.getByRole("button", { name: "Subresources of shadow" }).click();
    expect(await parts()).toEqual(["layers 0–2", "layer 3"]);
  });

  test("an address can point at a pass, and an unknown one shows the overview", async () => {
    await open(source, { hash: "#pass-2" });
    await eventually(note).toContain("only culled passes read");
    await page.evaluate("location.hash = '__proto__'");
    await eventually(heading).toBe("This frame");
  });

  test("the keyboard alone reaches every step, the rows, search and zoom", async () => {
    await open(source);
    for (let order = 0; order < (await page.locator("main .step").count()); order++) {
      await page.keyboard.press("ArrowRight");
      await eventually(() => page.locator(".step.selected:focus").getAttribute("data-order")).toBe(String(order));
    }
    await page.keyboard.press("/");
    await page.keyboard.type("SHADOW");
    expect(await shownRows()).toEqual(["shadow"]);
    await page.keyboard.press("Escape");
    await page.keyboard.press("Escape");
    await eventually(shownRows).toHaveLength(3);
    await page.keyboard.press("Escape");
    await eventually(heading).toBe("This frame");
    const rows = await shownRows();
    for (const name of rows.slice(0, rows.indexOf("shadow") + 1)) {
      await page.keyboard.press("ArrowDown");
      await eventually(heading).toBe(`resource ${name}`);
    }
    await page.keyboard.press("o");
    expect(await page.locator(".part:visible").count()).toBe(2);
    const fitted = await sheetWidth();
    await page.keyboard.press("+");
    expect(await sheetWidth()).toBeGreaterThan(fitted);
    await page.keyboard.press("0");
    expect(await sheetWidth()).toBe(fitted);
  });

  test("it follows a dark system, and the button overrules it", async () => {
    await open(source, { colorScheme: "dark" });
    const paper = () => page.evaluate("getComputedStyle(document.body).backgroundColor");
    expect(await paper()).toBe("rgb(20, 23, 29)");
    await page.locator("#theme").click();
    expect(await paper()).toBe("rgb(255, 255, 255)");
  });

  const entry = resolve("src/emit/html/script/script.ts");
  const scriptFrom = (module: string, ...flags: string[]) => {
    const print = `import { pageScript } from "${pathToFileURL(module)}"; console.log(pageScript().source)`;
    return execFileSync(process.execPath, [...flags, "--input-type=module", "--eval", print], { encoding: "utf8" });
  };
  const bundled = async () => {
    const options = { format: "esm", target: "es2022", minify: true, keepNames: true, config: false, silent: true };
    await build({ ...options, entry: [entry], outDir: folder, outExtension: () => ({ js: ".mjs" }) });
    return scriptFrom(join(folder, "script.mjs"));
  };

  test.each([
    ["tsx", () => scriptFrom(entry, "--import=tsx")],
    ["tsup, minified with keepNames", bundled],
  ])("the script survives %s", async (_, make) => {
    const script = await make();
    const swapped = source.replace(pageScript().source, () => script);
    expect(swapped).not.toBe(source);
    await open(swapped);
    await page.locator("#zoom-in").click();
    await page.locator("#theme").click();
    await page.locator("#search").fill("cull l");
    await page.keyboard.press("Enter");
    await eventually(heading).toBe("pass cull lights");
  });
});

test("every barrier and wait of an example tells its hazard", async () => {
  const graph = JSON.parse(readFileSync("examples/deferred.json", "utf8"));
  await open(pageOf(graph));
  await expectEveryGuardExplained(graph);
});

test("names stay text", async () => {
  await open(pageOf(awkward));
  expect(await page.title()).toBe(`${SHOWN_NAMES[0]} · passgraph`);
  expect(await shownRows()).toEqual(SHOWN_NAMES);
  for (const [index, name] of SHOWN_NAMES.entries()) {
    await page.locator(`.step[href="#pass-${index}"]`).click();
    await eventually(heading).toBe(`pass ${name}`);
    await page.locator(`.label a[href="#resource-${index}"]`).click();
    await eventually(heading).toBe(`resource ${name}`);
  }
  expect(await page.evaluate("[window.ran, document.images.length, document.scripts.length]")).toEqual([
    undefined,
    0,
    2,
  ]);
});

test("a thousand passes start legible, and search brings a far one into view", async () => {
  const names = Array.from({ length: 1000 }, (_, index) => `step ${index}`);
  await open(pageOf(chain(names, [1, 3, 7])));
  expect(await onTop('.step[href="#pass-0"]')).toBe(true);
  expect(await page.locator(".names").isVisible()).toBe(true);
  expect((await shownRows()).length).toBeLessThan(80);

  await page.locator("#search").fill("step 876");
  expect(await page.locator("#found").textContent()).toBe("2 found");
  await page.keyboard.press("Enter");
  await eventually(heading).toBe("pass step 876");
  expect(await onTop(".step.selected")).toBe(true);
  await page.locator("#search").fill("");
  await eventually(shownRows).toContain("step 875");
  expect(await shownRows()).not.toContain("step 0");

  await page.evaluate("location.hash = 'resource-400'");
  await eventually(heading).toBe("resource step 400");
  await eventually(() => onTop(".label a.selected")).toBe(true);

  await page.locator("#zoom-fit").click();
  expect(await page.locator("main").evaluate((main) => main.scrollWidth - main.clientWidth)).toBeLessThanOrEqual(1);
  await eventually(shownRows).toHaveLength(1000);
});

const frames = process.env.PASSGRAPH_FRAMES;

describe.runIf(frames)("the frames in PASSGRAPH_FRAMES", () => {
  test("game-49.json is in view at once, with its names, and every barrier tells its hazard", async () => {
    const graph = JSON.parse(readFileSync(join(frames, "game-49.json"), "utf8"));
    await open(pageOf(graph));
    expect(await page.locator("main").evaluate((main) => main.scrollWidth - main.clientWidth)).toBeLessThanOrEqual(1);
    expect(await page.locator(".names").isVisible()).toBe(true);
    await expectEveryGuardExplained(graph);
  });

  test("ladder.mjs at a thousand passes can be followed to its end", async () => {
    const { ladder } = await import(pathToFileURL(resolve(frames, "ladder.mjs")).href);
    await open(pageOf(ladder(1000)), { hash: "#pass-999" });
    await eventually(note).toContain("p999 reads r998, which p998 wrote");
    expect(await onTop(".step.selected")).toBe(true);
    await eventually(shownRows).toContain("r999");
  });
});
