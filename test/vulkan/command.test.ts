// `passgraph replay`, as a user runs it.
import { join } from "node:path";
import { beforeAll, expect, inject, test } from "vitest";
import { cli, make, mustRun, runOnVulkan, writeFolder } from "./workshop.ts";

const workshop = inject("workshop");

const graph = {
  version: 1,
  resources: { glow: { type: "image", format: "R8G8B8A8_UNORM", size: [640, 480], lifetime: "persistent" } },
  passes: [
    { name: "make glow", kind: "compute", uses: [{ resource: "glow", as: "storage-write" }] },
    {
      name: "add glow",
      kind: "graphics",
      keep: true,
      uses: [{ resource: "glow", as: "sampled", stages: ["fragment"] }],
    },
  ],
};

/** As short as a plan can be: no resources, no setup, no ranges, no uses. */
function planWith(srcAccessMask: string[]): object {
  const barrier = (entry: object) => ({ op: "barrier", images: [{ resource: "glow", ...entry }] });
  const commands = [
    barrier({
      oldLayout: "SHADER_READ_ONLY_OPTIMAL",
      newLayout: "GENERAL",
      srcStageMask: ["FRAGMENT_SHADER"],
      dstStageMask: ["COMPUTE_SHADER"],
      dstAccessMask: ["SHADER_STORAGE_WRITE"],
    }),
    { op: "pass", name: "make glow" },
    barrier({
      oldLayout: "GENERAL",
      newLayout: "SHADER_READ_ONLY_OPTIMAL",
      srcStageMask: ["COMPUTE_SHADER"],
      srcAccessMask,
      dstStageMask: ["FRAGMENT_SHADER"],
      dstAccessMask: ["SHADER_SAMPLED_READ"],
    }),
    { op: "pass", name: "add glow" },
  ];
  return { version: 1, submissions: [{ queue: "graphics", commands }] };
}

const folder = writeFolder(workshop, {
  "graph.json": JSON.stringify(graph),
  "right.json": JSON.stringify(planWith(["SHADER_STORAGE_WRITE"])),
  "wrong.json": JSON.stringify(planWith([])),
});

async function build(name: string): Promise<void> {
  await mustRun([...cli, "replay", "graph.json", "--plan", `${name}.json`, "-o", name], folder);
  await make(workshop, join(folder, name));
}

const run = (name: string, flags: string[] = [], env = {}) =>
  runOnVulkan({ ...workshop, harness: join(folder, name) }, ["./replay", ...flags], join(folder, name), env);

beforeAll(() => Promise.all(["right", "wrong"].map(build)).then(() => {}));

test("a right hand-written plan passes, and the replay says what it changed", async () => {
  const { status, output } = await run("right");
  expect(output).toMatch(
    /5 queue families\ncontrols: .*\ncase 0: frame\n {2}note: images are made smaller.*\npassed\n$/,
  );
  expect(status).toBe(0);
});

test("a wrong one fails, and the error names the resource and the pass", async () => {
  const { status, output } = await run("wrong");
  expect(output).toMatch(/error SYNC-HAZARD-WRITE-AFTER-WRITE: .*\[glow\].*make glow/);
  expect(status).toBe(1);
});

test.each(["VALIDATE_SYNC", "SYNCVAL_SHADER_ACCESSES_HEURISTIC", "SYNCVAL_SUBMIT_TIME_VALIDATION"])(
  "with %s switched off it stops, and does not pass",
  async (setting) => {
    const { status, output } = await run("wrong", [], { [`VK_KHRONOS_VALIDATION_${setting}`]: "false" });
    expect(output).toMatch(/cannot go on: the layer missed/);
    expect(status).toBe(2);
  },
);

test("without the layer it stops", async () => {
  expect(await run("right", [], { VK_LAYER_PATH: folder })).toEqual({
    status: 2,
    output: "cannot go on: VK_LAYER_KHRONOS_validation is not installed\n",
  });
});

test("bad arguments get the usage", async () => {
  for (const flags of [["--frames"], ["--frames", "x"], ["--queues", "all"], ["what"]]) {
    expect(await run("right", flags)).toEqual({ status: 2, output: expect.stringMatching(/^usage: replay/) });
  }
});
