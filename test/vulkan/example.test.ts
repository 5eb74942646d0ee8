import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, inject, test } from "vitest";
import { emitC } from "../../src/emit/c/header.ts";
import { caseOf } from "./cases.ts";
import { cli, inRepository, make, runOnVulkan, writeFolder } from "./workshop.ts";

const workshop = inject("workshop");
const folder = writeFolder(workshop, {});

const VALIDATION = "VK_LAYER_KHRONOS_validation";

function render(...layers: string[]) {
  return runOnVulkan(workshop, ["./picture", "picture.ppm"], folder, {
    VK_INSTANCE_LAYERS: layers.join(":"),
    VK_KHRONOS_VALIDATION_VALIDATE_SYNC: "true",
    VK_KHRONOS_VALIDATION_SYNCVAL_SHADER_ACCESSES_HEURISTIC: "true",
    VK_KHRONOS_VALIDATION_SYNCVAL_SUBMIT_TIME_VALIDATION: "true",
  });
}

beforeAll(async () => {
  cpSync(inRepository("examples/c"), folder, { recursive: true });
  await make(workshop, folder, "--always-make", `PASSGRAPH=${cli.join(" ")}`);
});

test.each([
  ["one queue", [VALIDATION]],
  ["three families", [VALIDATION, "VK_LAYER_PASSGRAPH_families"]],
])("the C example draws its picture on %s, and the layer is silent", async (_, layers) => {
  writeFileSync(join(folder, "picture.ppm"), "");
  expect(await render(...layers)).toEqual({ status: 0, output: "" });

  const file = readFileSync(join(folder, "picture.ppm"));
  const header = "P6\n256 256\n255\n";
  expect(file.subarray(0, header.length).toString()).toBe(header);
  expect(file.length).toBe(header.length + 256 * 256 * 3);
  const expectPixel = (what: string, x: number, y: number, wanted: number[]): void => {
    const pixel = [...file.subarray(header.length + (y * 256 + x) * 3)].slice(0, 3);
    const close = pixel.every((channel, index) => Math.abs(channel - wanted[index]) <= 1);
    expect(close, `${what} is ${pixel}, not ${wanted}`).toBe(true);
  };
  expectPixel("the top of the sky", 250, 0, [0, 0, 255]);
  expectPixel("the bottom of the sky", 250, 255, [0, 127, 128]);
  expectPixel("the square", 100, 128, [255, 0, 0]);
  expectPixel("the bar, in front of the square", 115, 128, [0, 255, 0]);
  expectPixel("the trail of one frame ago", 80, 128, [128, 64, 191]);
  expectPixel("the trail of three frames ago", 20, 128, [32, 64, 191]);
  expectPixel("the trail of the badge, which only the frame before last drew", 16, 16, [128, 8, 247]);
});

test("the same program draws the layer's hazards once its barriers lose their source scopes", async () => {
  const { graph, plan, device } = caseOf(JSON.parse(readFileSync(join(folder, "frame.json"), "utf8")));
  const broken = structuredClone(plan);
  for (const command of broken.submissions.flatMap(({ commands }) => commands)) {
    if (command.op !== "barrier") continue;
    for (const entry of [...command.memory, ...command.images])
      Object.assign(entry, { srcStageMask: [], srcAccessMask: [] });
  }
  writeFileSync(join(folder, "frame.h"), emitC(graph, broken, device));
  await make(workshop, folder);
  expect((await render(VALIDATION)).output).toContain("SYNC-HAZARD");
});
