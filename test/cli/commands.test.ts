import { chmodSync, existsSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import fc from "fast-check";
import { compile, devices, emit } from "passgraph";
import { arbitraryGraph } from "passgraph/testing";
import { assert, beforeEach, describe, expect, test } from "vitest";
import { examples } from "../support/examples.ts";
import { racyPlan, twoPasses, wastefulPlan, writeThenRead } from "./frames.ts";
import { cli, inEmptyFolders, save } from "./harness.ts";

inEmptyFolders();
beforeEach(() => {
  save("g.json", twoPasses());
  save("buffers.json", writeThenRead);
  save("racy.json", racyPlan);
  save("wasteful.json", wastefulPlan);
});

const ESCAPE = "\u001b[";
const read = (file: string) => readFileSync(file, "utf8");
const jsonOf = async (command: string) => JSON.parse((await cli(command)).stdout);

describe("compile", () => {
  test.each([
    ["text", "out.txt"],
    ["json", "out.JSON"],
    ["c", "out.h"],
    ["dot", "out.gv"],
    ["mermaid", "out.mmd"],
    ["html", "out.html"],
  ] as const)("--format %s is what -o %s gives, and what the library emits", async (format, file) => {
    const expected = emit(twoPasses(), format);
    expect(await cli(`compile g.json --format ${format}`)).toMatchObject({ exit: 0, stdout: expected, stderr: "" });
    expect(await cli(`compile g.json -o ${file}`, { isTTY: true })).toMatchObject({ exit: 0, stdout: "" });
    expect(read(file)).toBe(expected);
  });

  test.each([
    ["--device gcn1", { device: "gcn1" }],
    ["--strategy full", { strategy: "full" }],
  ] as const)("%s reaches the compiler", async (flags, options) => {
    const { stdout } = await cli(`compile g.json -f json ${flags}`);
    expect(stdout).toBe(emit(twoPasses(), "json", options));
    expect(stdout).not.toBe(emit(twoPasses(), "json"));
  });

  test.each(["reorder", "alias", "split", "merge", "eliminate"])(
    "--%s and its opposite reach the compiler",
    async (name) => {
      const planWith = (graph: object, device: string, on: boolean) => emit(graph, "json", { device, [name]: on });
      const graphs = [...examples.map(({ graph }) => graph), ...fc.sample(arbitraryGraph(), { seed: 1, numRuns: 30 })];
      const cases = graphs.flatMap((graph) => ["unified", "tiler"].map((device) => ({ graph, device })));
      const telling = cases.find(
        ({ graph, device }) => planWith(graph, device, true) !== planWith(graph, device, false),
      );
      assert(telling, "the switch changes none of these plans");
      const { graph, device } = telling;
      for (const on of [true, false]) {
        const { stdout } = await cli(
          `compile ${save("g.json", graph)} -f json -d ${device} --${on ? "" : "no-"}${name}`,
        );
        expect(stdout).toBe(planWith(graph, device, on));
      }
    },
  );

  test("--async moves a compute pass to the compute queue", async () => {
    const { submissions } = await jsonOf("compile g.json -f json --async");
    expect(submissions[0].queue).toBe("compute");
  });

  test("warnings go to stderr, with their place", async () => {
    const { exit, stdout, stderr } = await cli("compile g.json -f json --async --device single-queue");
    expect([exit, JSON.parse(stdout).warnings.length]).toEqual([0, 1]);
    expect(stderr).toMatch(/^g\.json:\d+:\d+: warning: .*"fill"/);
  });

  test("colour is for a terminal that wants it", async () => {
    const colours = async (io: object) => (await cli("compile g.json", io)).stdout.includes(ESCAPE);
    expect(await colours({ isTTY: true })).toBe(true);
    expect(await colours({ isTTY: false })).toBe(false);
    expect(await colours({ isTTY: true, env: { NO_COLOR: "1" } })).toBe(false);
    expect(await colours({ isTTY: true, env: { TERM: "dumb" } })).toBe(false);
  });
});

describe("-o", () => {
  test("leaves the old file alone when the run fails, and leaves no draft", async () => {
    save("out.json", "old");
    const before = readdirSync(".");
    expect((await cli("compile racy.json -o out.json")).exit).toBe(2);
    expect((await cli("compile g.json -o out.json/x")).exit).toBe(2);
    expect([read("out.json"), readdirSync(".")]).toEqual(["old", before]);
  });

  test("replaces a link's target whole, and keeps its mode", async () => {
    chmodSync(save("target.txt", "old"), 0o640);
    const before = statSync("target.txt");
    symlinkSync("target.txt", "link.txt");
    await cli("compile g.json -o link.txt");
    expect(lstatSync("link.txt").isSymbolicLink()).toBe(true);
    expect(read("target.txt")).toContain("Default layouts");
    expect(statSync("target.txt").mode).toBe(before.mode);
    expect(statSync("target.txt").ino).not.toBe(before.ino);
  });

  test("never overwrites an input", async () => {
    expect((await cli("compile g.json -o ./g.json")).stderr).toContain("it is an input");
    expect(JSON.parse(read("g.json"))).toEqual(twoPasses());
  });
});

describe("check", () => {
  test("accepts the compiler's plan, from memory or from its file", async () => {
    expect(await cli("check g.json")).toMatchObject({
      exit: 0,
      stdout: expect.stringMatching(/^g\.json: ok on generic/),
    });
    await cli("compile g.json --device tiler -o plan.json");
    expect((await cli("check g.json --plan plan.json")).stdout).toContain("ok on tiler");
    expect((await cli("check g.json --plan plan.json --device unified")).stdout).toContain("on unified");
  });

  test("shows a fault at its place in the plan, with the fix", async () => {
    const { exit, stdout, stderr } = await cli("check buffers.json --plan racy.json");
    expect({ exit, stderr }).toEqual({ exit: 1, stderr: "" });
    expect(stdout).toMatch(/^racy\.json:\d+:\d+: error: "data".*\[read-after-write\]\n.*\n.*\n {2}fix: /);
    expect(await jsonOf("check buffers.json --plan racy.json --json")).toMatchObject({
      ok: false,
      problems: [{ code: "read-after-write", resource: "data", passes: ["write", "read"] }],
    });
  });

  test("advises on a wasteful plan, and --fix leaves nothing to advise", async () => {
    const { exit, stdout } = await cli("check buffers.json --plan wasteful.json --fix fixed.json");
    expect(exit).toBe(0);
    expect(stdout).toMatch(/^wasteful\.json:\d+:\d+: advice: /);
    expect(await jsonOf("check buffers.json --plan fixed.json --json")).toMatchObject({ ok: true, advice: [] });
    expect(JSON.parse(read("fixed.json")).stats.barrierCommands).toBe(2);
    expect(JSON.parse(read("wasteful.json"))).toEqual(wastefulPlan);
  });

  test("--fix writes nothing for a faulty plan, and never over the plan", async () => {
    expect((await cli("check buffers.json --plan racy.json --fix fixed.json")).exit).toBe(1);
    expect(existsSync("fixed.json")).toBe(false);
    expect((await cli("check buffers.json --plan wasteful.json --fix wasteful.json")).exit).toBe(2);
  });

  test("takes a folder, and passes over what is no graph", async () => {
    save("helper.mjs", "export const helper = 1;");
    save("notes.md", "# notes");
    const { exit, stdout, stderr } = await cli("check . --async");
    expect(exit).toBe(0);
    expect(stdout).toContain("2 graphs: 2 passed, 0 failed");
    expect(stderr).toContain("helper.mjs: note: passed over: the module has no default export");
    expect(stderr).toContain("racy.json: note: passed over: it is a plan");
  });

  test("goes on past a bad file in a folder", async () => {
    save("damaged.json", '{ "version": 1, "resources": {} }');
    const { exit, stdout } = await cli("check . --json");
    expect(exit).toBe(2);
    expect(JSON.parse(stdout)).toMatchObject({
      ok: false,
      graphs: [
        { file: "buffers.json", ok: true },
        { file: "damaged.json", ok: false, error: expect.stringContaining("passes: missing") },
        { file: "g.json", ok: true },
      ],
    });
  });
});

describe("run", () => {
  test("says that the reads are right, and that time is a model", async () => {
    const { exit, stdout } = await cli("run g.json --device gcn3 --seed 7 --frames 4");
    expect(exit).toBe(0);
    expect(stdout).toMatch(/^two: 4 frames on gcn3, seed 7\n\nEvery read saw the right data\..*not measurements/s);
  });

  test("finds the wrong read of a racy plan", async () => {
    const runs = [];
    for (let seed = 0; seed < 5; seed++) runs.push(await cli(`run buffers.json --plan racy.json --seed ${seed}`));
    expect(runs).toContainEqual(
      expect.objectContaining({ exit: 1, stdout: expect.stringMatching(/wrong read .*"data"/) }),
    );
  });

  test("--flag sets a flag for each frame", async () => {
    save("when.json", { ...writeThenRead, passes: writeThenRead.passes.map((pass) => ({ ...pass, when: "a=b" })) });
    const framesOf = async (flag: string) => {
      const { timeline } = await jsonOf(`run when.json --json --flag ${flag}`);
      return timeline[0].spans.filter(({ name }) => name === "read").map(({ frame }) => frame);
    };
    expect(await framesOf("a=b")).toEqual([0, 1, 2]);
    expect(await framesOf("a=b=off")).toEqual([]);
    expect(await framesOf("a=b=on,off")).toEqual([0, 2]);
  });

  test("writes a trace, and PNGs whose names stay in their folder", async () => {
    save("names.json", twoPasses("../SCREEN"));
    save("twins.json", twoPasses("SCREEN"));
    expect((await cli("run names.json --trace trace.json --dump out/a")).exit).toBe(0);
    await cli("run twins.json --dump out/b");
    expect(JSON.parse(read("trace.json")).traceEvents).toContainEqual(expect.objectContaining({ name: "draw" }));
    expect(readdirSync("out/a").sort()).toEqual(["_SCREEN.png", "screen.png"]);
    expect(readdirSync("out/b").sort()).toEqual(["SCREEN.png", "screen-2.png"]);
    expect(read("out/a/screen.png").slice(1, 4)).toBe("PNG");
  });

  test("calls the kernels that a module exports", async () => {
    const kernels = 'export const kernels = { draw() { throw new Error("out of paint"); } };';
    save("g.mjs", `export default ${read("g.json")};\n${kernels}`);
    expect(await cli("run g.mjs")).toMatchObject({
      exit: 2,
      stderr: expect.stringMatching(/^g\.mjs: .*draw.*out of paint/),
    });
  });

  test("shows progress on a terminal only, and clears it", async () => {
    expect((await cli("run g.json --frames 20", { isTTY: true })).stderr).toContain(`emulating…\r${ESCAPE}K`);
    expect((await cli("run g.json --frames 20")).stderr).toBe("");
  });
});

test("compare has a row for each strategy on each device", async () => {
  expect((await jsonOf("compare g.json --json")).rows).toHaveLength(5 * devices.length);
  const { exit, stdout } = await cli("compare g.json -d gcn1 -d tiler --strategy minimal --strategy full");
  const { barrierCommands, barriers } = compile(twoPasses(), { device: "gcn1" }).stats;
  expect(exit).toBe(0);
  expect(stdout).toMatch(new RegExp(`^gcn1 +minimal +${barrierCommands} +${barriers} .*s\n +full .*\n\ntiler `, "m"));
  expect(stdout).toContain("not measurements");
});

test("explain answers for a name", async () => {
  expect((await cli("explain g.json noise")).stdout).toContain("SHADER_READ_ONLY_OPTIMAL");
});

test("devices lists the profiles, and prints each as a file that --device reads", async () => {
  const { stdout } = await cli("devices");
  for (const { name } of devices) {
    expect(stdout).toMatch(new RegExp(`^${name} `, "m"));
    const printed = (await cli(`devices ${name}`)).stdout;
    expect((await jsonOf(`compile g.json -f json -d ${save("device.json", printed)}`)).profile).toEqual(
      JSON.parse(printed),
    );
  }
});

test("replay writes a program, for a faulty plan too", async () => {
  const { exit, stderr } = await cli("replay buffers.json --plan racy.json -o program");
  expect([exit, readdirSync("program")]).toEqual([0, expect.arrayContaining(["Makefile"])]);
  expect(stderr).toContain("make -C program run");
});

test("names stay text in every command", async () => {
  const name = "a\u001b[31m\u009b\u202e\u200f\r\nb";
  save("names.json", { ...twoPasses(name, name), name });
  save("plan.json", { version: 1, submissions: [{ queue: "graphics", commands: [{ op: "pass", name }] }] });
  for (const args of [
    ["compile", "names.json", "--async", "-d", "single-queue"],
    ...["json", "c", "dot", "mermaid"].map((format) => ["compile", "names.json", "-f", format]),
    ["check", "names.json", "--plan", "plan.json"],
    ["run", "names.json", "--plan", "plan.json"],
    ["explain", "names.json", name],
    ["explain", "g.json", name],
    ["compile", name],
    [name],
  ]) {
    const { stdout, stderr } = await cli(args);
    expect(stdout + stderr).toContain("31m");
    expect((stdout + stderr).replace(/[\n\t]/g, ""), args.join(" ")).not.toMatch(/[\p{Cc}\p{Bidi_Control}]/u);
  }
});

test.each([
  ["compil g.json", /Did you mean compile/],
  ["compile", /missing required argument/],
  ["compile g.json g.json", /too many arguments/],
  ["compile nothing.json", /^nothing\.json: error: cannot read it: there is no such file/],
  ["compile .", /it is a folder/],
  ["compile g.json --devise gcn1", /Did you mean --device/],
  ["compile g.json --device rdan", /--device: .*Did you mean "rdna"/],
  ["compile g.json --device gpu.json", /^gpu\.json: error: cannot read it/],
  ["compile g.json --strategy minimul", /--strategy: .*Did you mean "minimal"/],
  ["compile g.json --format htlm", /--format: .*Did you mean "html"/],
  ["compile g.json --prefix mine", /--prefix is for --format c/],
  ["compile g.json --format c --prefix 1-2", /--prefix: /],
  ["compile g.json -o nowhere/plan.json", /cannot write it: there is no such file or folder/],
  ["compile - --watch", /--watch needs files/],

  ["check g.json --fix fixed.json", /--fix needs --plan/],
  ["check g.json --plan racy.json --no-reorder", /cannot be used with/],
  ["check . --plan racy.json", /this is a folder/],
  ["check . --strategy none", /^passgraph: error: --strategy: [^\n]*\n$/],
  ["run g.json --seed x", /whole number/],
  ["run g.json --frames 0", /--frames: expected a whole number from 1/],
  ["run g.json --flag taa", /--flag: "taa" is not a flag/],
  ["run g.json --trace -", /Name a file/],
  ["run g.json --dump g.json", /cannot write it/],
  ["compare racy.json", /^racy\.json:\d+:\d+: error: /],
  ["compare g.json --strategy fool", /Did you mean "full"/],
  ["explain g.json noize", /Did you mean "noise"/],
  ["devices gcn2", /Did you mean "gcn1"/],
])("`%s` is bad input", async (command, expected) => {
  expect(await cli(command)).toMatchObject({ exit: 2, stdout: "", stderr: expect.stringMatching(expected) });
});

test("help and the version are results, and no command is bad input", async () => {
  expect(await cli("--version")).toMatchObject({ exit: 0, stdout: expect.stringMatching(/^\d+\.\d+\.\d+\n$/) });
  expect(await cli("check --help")).toMatchObject({ exit: 0, stdout: expect.stringContaining("--plan") });
  expect(await cli([])).toMatchObject({ exit: 2, stdout: "", stderr: expect.stringContaining("Usage:") });
});
