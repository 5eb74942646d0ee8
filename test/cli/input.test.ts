import { truncateSync } from "node:fs";
import { compile } from "passgraph";
import { describe, expect, test } from "vitest";
import { stringify } from "yaml";
import { FILE_LIMITS } from "../../src/cli/input/limits.ts";
import { racyPlan, twoPasses, wastefulPlan, writeThenRead } from "./frames.ts";
import { cli, inEmptyFolders, save } from "./harness.ts";

inEmptyFolders();

const graph = twoPasses("bruit é 噪声 🎲");
const json = JSON.stringify(graph, null, 2);
const yaml = stringify(graph);
const utf16 = (text: string) => Buffer.from(text, "utf16le");

async function planOf(file: string, stdin?: string | Uint8Array) {
  const { exit, stdout, stderr } = await cli(`compile ${file} --format json`, { stdin });
  expect({ exit, stderr }).toEqual({ exit: 0, stderr: "" });
  return JSON.parse(stdout);
}

const cleanPlan = (clean = graph) => JSON.parse(JSON.stringify(compile(clean)));

async function errorOf(file: string, content: unknown, command = `compile ${file}`) {
  save(file, content);
  const { exit, stdout, stderr } = await cli(command);
  expect({ exit, stdout }).toEqual({ exit: 2, stdout: "" });
  return stderr;
}

describe.each([
  ["g.json", json],
  ["g.yaml", yaml],
  ["g.txt", json],
  ["g", yaml],
])("%s", (file, text) => {
  test.each([
    ["as it is", text],
    ["with a BOM", `\ufeff${text}`],
    ["with CRLF", text.replaceAll("\n", "\r\n")],
    ["with CR", text.replaceAll("\n", "\r")],
    ["in UTF-16LE", utf16(`\ufeff${text}`)],
    ["in UTF-16BE", utf16(`\ufeff${text}`).swap16()],
    ["in UTF-16LE with no BOM", utf16(text)],
    ["in UTF-16BE with no BOM", utf16(text).swap16()],
  ])("%s gives the clean plan, from stdin too", async (_, content) => {
    expect(await planOf(save(file, content))).toEqual(cleanPlan());
    expect(await planOf("-", content)).toEqual(cleanPlan());
  });
});

test("comments and trailing commas give the clean plan", async () => {
  const loose = `// a frame: "mine"\n${json.replace(/(["\]}\d])\n/g, "$1, /* [{ */\n")}`;
  expect(await planOf(save("g.json", loose))).toEqual(cleanPlan());
});

test("enumerants may be spelt as in C", async () => {
  const spelt = json
    .replace("R8G8B8A8_UNORM", "vk_format_r8g8b8a8_unorm")
    .replace("fragment", "VK_SHADER_STAGE_FRAGMENT_BIT");
  expect(await planOf(save("g.json", spelt))).toEqual(cleanPlan());
});

test.each(["__proto__", "constructor", "1.0", "null", "<<", 'a":\\'])("%s is a name like any other", async (name) => {
  const named = twoPasses(name, name);
  const text = JSON.stringify(named);
  for (const file of [save("a.json", text), save("b.json", `/**/${text}`), save("c.yaml", text)]) {
    const plan = await planOf(file);
    expect(Object.keys(plan.resources)).toContain(name);
    expect(plan).toEqual(cleanPlan(named));
  }
});

test("YAML has anchors and merge keys", async () => {
  const merged = `
version: 1
resources:
  noise: &image { type: image, format: R8G8B8A8_UNORM, size: [64, 64] }
  screen: { format: B8G8R8A8_UNORM, <<: *image, lifetime: swapchain }
passes: ${JSON.stringify(twoPasses().passes)}
---
`;
  expect(await planOf(save("g.yml", merged))).toEqual(cleanPlan(twoPasses()));
});

test("plans and devices are read in the same ways", async () => {
  save("g.json", writeThenRead);
  save("device.yaml", utf16("\ufeffextends: GCN3\r\nname: mine\r\n"));
  const stdin = utf16(stringify(wastefulPlan));
  const { exit, stdout } = await cli("run g.json --plan - --device device.yaml --json", { stdin });
  expect([exit, JSON.parse(stdout).device]).toEqual([0, "mine"]);
});

describe("modules", () => {
  const source = `import { defineGraph, use } from "passgraph";
import { size } from "./size.ts";
export default defineGraph("two", (graph) => {
  const noise = graph.image("noise", { format: "R8G8B8A8_UNORM", size });
  const screen = graph.image("screen", { format: "B8G8R8A8_UNORM", size, lifetime: "swapchain" });
  graph.compute("fill", [use.storageWrite(noise)]);
  graph.graphics("draw", [use.sampled(noise, { stages: ["fragment"] }), use.colorAttachment(screen, { load: "clear" })]);
});`;

  test.each(["g.ts", "g.mjs"])("%s imports passgraph with no install beside it", async (file) => {
    save("size.ts", "export const size: [number, number] = await Promise.resolve([64, 64]);");
    expect(await planOf(save(file, source))).toEqual(cleanPlan(twoPasses()));
    expect((await cli(`compile ${file}`)).read).toContainEqual(expect.stringMatching(/size\.ts$/));
  });

  test("a JSON file that a module imports is not overwritten", async () => {
    save("data.json", twoPasses());
    save("g.ts", `export { default } from "./data.json";`);
    const refusal = { exit: 2, stderr: expect.stringContaining("an input of this run") };
    expect(await cli("compile g.ts -o data.json")).toMatchObject(refusal);
  });

  test("CommonJS gives module.exports", async () => {
    expect(await planOf(save("g.cjs", `module.exports = ${json};`))).toEqual(cleanPlan());
  });

  test.each([
    ["const a = 1;\r\n  throw new Error('no luck');", /^g\.ts:2:3: error: the module failed: no luck\n/],
    ["\n\nexport default {;", /^g\.ts:3:1: error: the module failed: .*Unexpected token/],
    ["import 'no-such-package';", /^g\.ts.* error: the module failed: Cannot find module 'no-such-package'/],
    ["export default { get version() { throw new Error('no'); } };", /^g\.ts:1:1: error: the module failed: no/],
    ["throw null;", /^g\.ts: error: the module failed: it threw null/],
    ["export const graph = {};", /^g\.ts: error: this module has no default export/],
    ["export default { version: 1, resources: {} };", /^g\.ts: error: passes: missing/],
  ])("%j is a clear error", async (text, expected) => {
    const stderr = await errorOf("g.ts", text);
    expect(stderr).toMatch(expected);
    expect(stderr).not.toMatch(/^\s+at /m);
  });

  test("stdin is never executed", async () => {
    expect((await cli("compile -", { stdin: `export default ${json}` })).exit).toBe(2);
  });
});

describe("places", () => {
  test("an error shows its line, and suggests the name that was meant", async () => {
    expect(await errorOf("g.json", json.replace('"sampled"', '"sampeld"'))).toBe(
      `g.json:40:11: error: passes[1].uses[0].as: in pass "draw", "sampeld" is not a known usage. Did you mean "sampled"?
  40 | "as": "sampeld",
     | ^^^^^^^^^^^^^^^
`,
    );
  });

  test.each([
    ["g.json", '{\n "version": 1,\n "version": 1 }', /^g\.json:3:2: .*"version" is here twice.* line 2/],
    ["g.json", '{"a": 1, "\\u0061": 2}', /^g\.json:1:10: .*"a" is here twice/],
    ["g.yaml", "version: 1\nname: a\n'name': b", /^g\.yaml:3:1: .*"name" is here twice.* line 2/],
    ["g.json", '{"name": "🎲", "pases": []}', /^g\.json:1:15: .*Did you mean "passes"/],
    ["g.yaml", "version: 1\r\nresources:\r\n  a: { type: bufer }", /^g\.yaml:3:8: .*Did you mean "buffer"/],
    ["g.yaml", "version: 1\nresources:\n  a:\n    type: buffer", /^g\.yaml:3:3: .*resources\.a\.size: missing/],
    ["g.json", '{"version": 1\n"name": "a"}', /^g\.json:2:1: .*expected a comma/],
    ["g.json", "{'version': 1}", /^g\.json:1:2: .*straight double quotes/],
    ["g.json", '{"version": 1, "passes": [', /^g\.json:1:27: .*ends too soon/],
    ["g.json", "{}\n{}", /^g\.json:2:1: .*end of the file/],
    ["g.json", "null", /^g\.json:1:1: .*expected an object/],
    ["g.json", Buffer.from('{\n"name": "é"}', "latin1"), /^g\.json:2:10: .*not UTF-8/],
    ["g.json", "```json\n{}\n```", /^g\.json:1:1: .*Markdown fence/],
    ["g.yaml", "version:\u00a01\nname: a", /^g\.yaml:1:1: .*note: this holds U\+00A0, which only looks like " "/s],
    ["g.json", '{"version\u200b": 1}', /note: this holds U\+200B, which cannot be seen/],
    ["g.json", json.replace("é", "e\u0301"), /there is no resource.*note: .*accents.*NFD/s],
    ["g.json", " \n", /^g\.json: error: it is empty/],
    ["g.yaml", "a: 1\n\tb: 2", /^g\.yaml:2:1: .*not valid YAML/],
    ["g.yaml", "a: 1\n---\nb: 2", /^g\.yaml:3:1: .*second YAML document/],
    ["g.yaml", "a: &a [*a]", /^g\.yaml:1:8: .*anchor/],
    ["g.yaml", "[1]: 2", /^g\.yaml:1:1: .*key must be plain text/],
  ])("%s holding %j", async (file, content, expected) => {
    expect(await errorOf(file, content)).toMatch(expected);
  });

  test("an error in a plan or a device leads into that file", async () => {
    save("g.json", writeThenRead);
    const plan = stringify(racyPlan).replace("name: read", "name: reed");
    expect(await errorOf("p.yaml", plan, "check g.json --plan p.yaml")).toMatch(/^p\.yaml:19:9: .*Did you mean "read"/);
    const device = '{ "features": { "maintenance8": 1 } }';
    expect(await errorOf("d.json", device, "compile g.json --device d.json")).toMatch(/^d\.json:1:17: .*true or false/);
  });

  test("a long line is cut around the spot, and its control characters stay text", async () => {
    const stderr = await errorOf(
      "g.json",
      `{"name": "${"x".repeat(9999)}\u009b\u202e", "oops": "${"y".repeat(9999)}"}`,
    );
    expect(stderr).toContain('x\\u009b\\u202e", "oops": "y');
    expect(stderr.length).toBeLessThan(600);
  });
});

describe("limits", () => {
  test.each([
    ["g.json", "[".repeat(1e6) + "]".repeat(1e6)],
    ["g.json", `/* " */ ${'{"a":'.repeat(1e6)}`],
    ["g.yaml", "[".repeat(1e6)],
    ["g.yaml", "- ".repeat(1e6)],
  ])("deep nesting in %s is refused (%#)", async (file, text) => {
    expect(await errorOf(file, text)).toMatch(/nested at most 32 levels/);
  });

  test("an alias bomb is refused", async () => {
    const levels = Array.from(
      { length: 12 },
      (_, level) => `a${level + 1}: &a${level + 1} [${`*a${level}, `.repeat(9)}]`,
    );
    expect(await errorOf("g.yaml", `a0: &a0 x\n${levels.join("\n")}`)).toMatch(/aliases can stand for at most/);
  });

  test("too many values are refused", async () => {
    expect(await errorOf("g.json", `[${",".repeat(FILE_LIMITS.values)}]`)).toMatch(/at most 16000000 values/);
  });

  test("an oversized file is refused", async () => {
    truncateSync(save("g.json", ""), FILE_LIMITS.bytes + 1);
    expect((await cli("compile g.json")).stderr).toMatch(/at most 256 MiB/);
    expect(await errorOf("g.yaml", "#".repeat(FILE_LIMITS.yamlBytes + 1))).toMatch(/at most 4 MiB/);
  });
});

test("stdin can be only one of the inputs", async () => {
  expect((await cli("check - --plan -", { stdin: json })).stderr).toContain("only one input");
});
