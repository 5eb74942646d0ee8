import { fileURLToPath } from "node:url";
import ts from "typescript";
import { describe, expect, test } from "vitest";
import { defineGraph, type GraphBuilder, use } from "../../src/graph/builder/index.ts";
import { resolveGraph } from "../../src/graph/resolve.ts";
import { USAGE_NAMES } from "../../src/graph/usages.ts";

const shadowed = defineGraph("shadowed", (g) => {
  const shadow = g.image("shadow", { format: "D32_SFLOAT_S8_UINT", size: [64, 64], mips: 3, layers: 4, history: 2 });
  const lights = g.buffer("lights", { size: 1024 });
  const many = g.image("many", { format: "R8_UNORM", size: [64, 64], samples: 4 });
  const one = g.image("one", { format: "R8_UNORM", size: [64, 64] });
  const far = g.graphics("far", { when: "refresh" }, [use.depthStencilAttachment(shadow.mip(2).layer(0), "clear")]);
  g.compute("cull", [use.storageWrite(lights.bytes(256, 512), { discard: true }), false, undefined]);
  g.graphics("shade", { after: [far, "cull"] }, [
    use.sampled(shadow.mips(1).layers(1, 2).depth().previous(2), "fragment"),
    use.colorAttachment(many),
    use.resolveAttachment(one, { resolves: many }),
  ]);
});

describe("defineGraph", () => {
  test("makes the plain data of the graph format", () => {
    // biome-ignore format: one line a use
    expect(JSON.parse(JSON.stringify(shadowed))).toStrictEqual({
      version: 1,
      name: "shadowed",
      resources: {
        shadow: { type: "image", format: "D32_SFLOAT_S8_UINT", size: [64, 64], mips: 3, layers: 4, history: 2 },
        lights: { type: "buffer", size: 1024 },
        many: { type: "image", format: "R8_UNORM", size: [64, 64], samples: 4 },
        one: { type: "image", format: "R8_UNORM", size: [64, 64] },
      },
      passes: [
        { name: "far", kind: "graphics", when: "refresh", uses: [
          { resource: "shadow", as: "depth-stencil-attachment", mip: 2, layer: 0, load: "clear" }] },
        { name: "cull", kind: "compute", uses: [
          { resource: "lights", as: "storage-write", bytes: { offset: 256, size: 512 }, discard: true }] },
        { name: "shade", kind: "graphics", after: ["far", "cull"], uses: [
          { resource: "shadow", as: "sampled", mip: { base: 1 }, layer: { base: 1, count: 2 }, aspect: "depth", frame: -2, stages: ["fragment"] },
          { resource: "many", as: "color-attachment" },
          { resource: "one", as: "resolve-attachment", resolves: "many" }] },
      ],
    });
    expect(structuredClone(shadowed)).toStrictEqual(JSON.parse(JSON.stringify(shadowed)));
    expect(resolveGraph(shadowed).uses).toHaveLength(5);
  });

  test("has a function for every usage and every kind of pass", () => {
    const graph = defineGraph("all", (g) => {
      const buffer = g.buffer("b", { size: 4 });
      expect(Object.values(use).map((make) => make(buffer).as)).toEqual(USAGE_NAMES.words);
      const { image: _image, buffer: _buffer, accelerationStructure: _structure, ...kinds } = g;
      for (const [name, add] of Object.entries(kinds)) add(name, []);
    });
    expect(new Set(resolveGraph(graph).passes.map(({ kind }) => kind)).size).toBe(8);
  });

  test("freezes the graph, and not the caller's data", () => {
    const size: [number, number] = [8, 8];
    const graph = defineGraph("g", (g) => void g.image("a", { format: "R8_UNORM", size }));
    for (const part of [graph, graph.resources.a.size, shadowed.passes, shadowed.passes[2].uses?.[0].mip]) {
      expect(Object.isFrozen(part)).toBe(true);
    }
    expect(Object.isFrozen(size)).toBe(false);
  });

  test("edit gives a variant that shares the rest, and can be edited again", () => {
    const variant = shadowed.edit((draft) => (draft.passes[1].queue = "compute")).edit((draft) => draft.passes.pop());
    expect(variant.passes.map(({ queue }) => queue)).toEqual([undefined, "compute"]);
    expect(variant.passes[0]).toBe(shadowed.passes[0]);
    expect(variant.resources).toBe(shadowed.resources);
    expect(shadowed.passes).toHaveLength(3);
    expect(Object.isFrozen(variant.passes[1])).toBe(true);
    expect(Object.keys(variant)).toEqual(["version", "name", "resources", "passes"]);
  });

  test("keeps a resource named __proto__, through an edit too", () => {
    const graph = defineGraph("g", (g) => void g.transfer("p", [use.clear(g.buffer("__proto__", { size: 4 }))]));
    const edited = graph.edit((draft) => {
      draft.resources.other = { type: "buffer", size: 8 };
    });
    expect(resolveGraph(edited).resources.map(({ name }) => name)).toEqual(["__proto__", "other"]);
  });

  test("refuses a name used twice, and a declaration that comes too late", () => {
    const twice = (g: GraphBuilder) => [g.buffer("a", { size: 4 }), g.buffer("a", { size: 8 })];
    expect(() => defineGraph("g", twice)).toThrow("resources.a: another resource has this name too.");
    let kept: GraphBuilder | undefined;
    defineGraph("g", (g) => {
      kept = g;
    });
    expect(() => kept?.compute("late", [])).toThrow('"late" comes too late');
  });

  test("a misuse does not type-check", () => {
    const file = fileURLToPath(new URL("builder-misuse.ts", import.meta.url));
    const program = ts.createProgram([file], {
      strict: true,
      noEmit: true,
      skipLibCheck: true,
      allowImportingTsExtensions: true,
      target: ts.ScriptTarget.ES2023,
      module: ts.ModuleKind.ESNext,
      moduleResolution: ts.ModuleResolutionKind.Bundler,
      lib: ["lib.es2023.d.ts"],
      types: [],
    });
    const source = program.getSourceFile(file) as ts.SourceFile;
    expect(source.text).toContain("@ts-expect-error");
    const complaints = program.getSemanticDiagnostics(source).map(({ start = 0, messageText }) => {
      const { line } = source.getLineAndCharacterOfPosition(start);
      return `${line + 1}: ${ts.flattenDiagnosticMessageText(messageText, "\n")}`;
    });
    expect(complaints).toEqual([]);
  });
});
