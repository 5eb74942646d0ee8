import { describe, expect, test } from "vitest";
import { GRAPH_LIMITS } from "../../src/graph/limits.ts";
import { resolveGraph } from "../../src/graph/resolve.ts";
import { Stage } from "../../src/vulkan/stages.ts";
import { graphOf } from "../support/shorthand.ts";
import { BUFFER, COLOR, DEPTH, DEPTH_STENCIL, declaring, drawing, errorOf, PLANAR, using } from "./bad-graphs.ts";

const IMPORTED = { ...COLOR, lifetime: "imported" };
const STRUCTURE = { type: "acceleration-structure" };
const passWith = (fields: object) => graphOf({}, { name: "p", kind: "compute", ...fields });
const IN_USE = (key: string) => `passes[0].uses[0]${key && `.${key}`}: in pass "p", `;
const IN_SECOND = `passes[0].uses[1]: in pass "p", `;

// biome-ignore format: a table reads best one row a line
const ERRORS: [unknown, string][] = [
  [null, "graph: expected an object, found null."],
  [{ version: 1, resources: {}, pases: [] }, `pases: "pases" is not a known field here. Did you mean "passes"?`],
  [{ resources: {}, passes: [] }, "version: missing. Expected the number 1."],
  [{ version: 2 }, "version: version 2 needs a newer passgraph."],
  [{ version: 1, name: 5 }, "name: expected some text, found 5."],
  [graphOf([]), "resources: expected an object with a field for each resource, found a list."],
  [{ version: 1, resources: {}, passes: {} }, "passes: expected a list, found an object."],
  [{ version: 1, resources: {}, passes: new Array(GRAPH_LIMITS.passes + 1) }, "graph: a graph can have at most 1000000 passes."],

  [graphOf({ "": BUFFER }), `resources[""]: a resource needs a name.`],
  [graphOf({ "my buffer": 5 }), `resources["my buffer"]: expected an object, found 5.`],
  [declaring({}), `resources.a.type: the resource type is missing. Choose from "image", "buffer", "acceleration-structure".`],
  [declaring(BUFFER, { type: "bufer" }), `resources.a.type: "bufer" is not a known resource type. Did you mean "buffer"?`],
  [declaring(COLOR, { mip: 2 }), `resources.a.mip: "mip" is not a known field here. Did you mean "mips"?`],
  [declaring(BUFFER, { format: "R8_UNORM" }), `resources.a.format: "format" is not a known field here. Choose from`],
  [declaring(BUFFER, { size: 1.5 }), "resources.a.size: expected a whole number from 1 up, found 1.5."],
  [declaring(COLOR, { format: "VK_FORMAT_R8G8B8A8_UNROM" }), `resources.a.format: "VK_FORMAT_R8G8B8A8_UNROM" is not a known format. Did you mean "R8G8B8A8_UNORM"?`],
  [declaring(COLOR, { size: 64 }), "resources.a.size: expected [w], [w, h] or [w, h, d], found 64."],
  [declaring(COLOR, { size: [64, "64"] }), `resources.a.size: expected a whole number from 1 to 1048576, found "64".`],
  [declaring(COLOR, { cube: "yes" }), `resources.a.cube: expected true or false, found "yes".`],
  [declaring(COLOR, { tiling: "lineal" }), `resources.a.tiling: "lineal" is not a known tiling. Did you mean "linear"?`],
  [declaring(COLOR, { lifetime: "persistant" }), `resources.a.lifetime: "persistant" is not a known lifetime. Did you mean "persistent"?`],
  [declaring(COLOR, { sharing: "concurent" }), `resources.a.sharing: "concurent" is not a known sharing mode. Did you mean "concurrent"?`],
  [declaring(COLOR, { history: 17 }), "resources.a.history: expected a whole number from 0 to 16, found 17."],
  [declaring(IMPORTED, { history: 1 }), `resources.a.history: a resource that is "imported" has one copy, and cannot have history.`],
  [declaring(BUFFER, { lifetime: "swapchain" }), "resources.a.lifetime: only an image can be a swapchain."],
  [declaring(COLOR, { final: {} }), `resources.a.final: "final" needs the lifetime "imported", and this is "transient".`],
  [declaring(IMPORTED, { sharedPresent: true }), `resources.a.sharedPresent: "sharedPresent" needs the lifetime "swapchain", and this is "imported".`],
  [declaring(COLOR, { lifetime: "swapchain", presentQueue: "grafics" }), `resources.a.presentQueue: "grafics" is not a known queue. Did you mean "graphics"?`],
  [declaring(COLOR, { defaultLayout: "GENRAL" }), `resources.a.defaultLayout: "GENRAL" is not a known layout. Did you mean "GENERAL"?`],
  [declaring(COLOR, { defaultLayout: [{ mip: 0 }] }), "resources.a.defaultLayout[0].layout: the layout is missing."],
  [declaring(COLOR, { defaultLayout: "PRESENT_SRC_KHR" }), `resources.a.defaultLayout: PRESENT_SRC_KHR is only for presentable images. Use the lifetime "swapchain".`],
  [declaring(COLOR, { defaultLayout: "VIDEO_DECODE_SRC_KHR" }), "resources.a.defaultLayout: this R8G8B8A8_UNORM image can have no use in VIDEO_DECODE_SRC_KHR."],
  [declaring(IMPORTED, { final: { layout: "SHARED_PRESENT_KHR" } }), `resources.a.final.layout: SHARED_PRESENT_KHR is only for a swapchain with "sharedPresent": true.`],
  [declaring(IMPORTED, { final: { as: "sampled" }, defaultLayout: "GENERAL" }), "resources.a.defaultLayout: its layout between frames is already fixed"],
  [declaring(IMPORTED, { initial: { usage: "sampled" } }), `resources.a.initial.usage: "usage" is not a known field here.`],
  [declaring(IMPORTED, { initial: { stages: ["vertex"] } }), `resources.a.initial.stages: "stages" needs an "as" beside it.`],
  [declaring(IMPORTED, { final: { queue: "foriegn" } }), `resources.a.final.queue: "foriegn" is not a known queue. Did you mean "foreign"?`],
  [declaring(BUFFER, { lifetime: "imported", final: { layout: "GENERAL" } }), "resources.a.final.layout: only an image has a layout."],

  [graphOf({}, "draw"), `passes[0]: expected an object, found "draw".`],
  [graphOf({}, { kind: "compute" }), "passes[0].name: missing. Expected some text."],
  [graphOf({}, { name: "p", kind: "host" }, { name: "p", kind: "host" }), `passes[1].name: in pass "p", passes[0] has this name too.`],
  [passWith({ use: [] }), `passes[0].use: in pass "p", "use" is not a known field here. Did you mean "uses"?`],
  [passWith({ kind: "comptue" }), `passes[0].kind: in pass "p", "comptue" is not a known pass kind. Did you mean "compute"?`],
  [passWith({ queue: "transfr" }), `passes[0].queue: in pass "p", "transfr" is not a known queue. Did you mean "transfer"?`],
  [passWith({ kind: "host", queue: "compute" }), `passes[0].queue: in pass "p", a host pass runs on the host. Leave "queue" out.`],
  [passWith({ when: true }), `passes[0].when: in pass "p", expected some text, found true.`],
  [passWith({ cost: Number.NaN }), `passes[0].cost: in pass "p", expected microseconds, from 0 to 1e9, found NaN.`],
  [passWith({ uses: {} }), `passes[0].uses: in pass "p", expected a list, found an object.`],
  [passWith({ after: 1 }), `passes[0].after: in pass "p", expected a list of pass names, found 1.`],
  [passWith({ after: "p" }), `passes[0].after: in pass "p", a pass cannot come after itself.`],
  [graphOf({}, { name: "p", kind: "host", after: ["shadwo"] }, { name: "shadow", kind: "host" }), `passes[0].after[0]: in pass "p", there is no pass "shadwo". Did you mean "shadow"?`],

  [passWith({ uses: ["a"] }), `${IN_USE("")}expected an object, found "a".`],
  [passWith({ uses: [{ as: "sampled" }] }), `${IN_USE("resource")}missing. Expected a resource's name.`],
  [drawing({ shadow: DEPTH }, "compute", { resource: "shadw", as: "sampled" }), `${IN_USE("resource")}there is no resource "shadw". Did you mean "shadow"?`],
  [using(COLOR, "compute", { as: "sampled", stage: [] }), `${IN_USE("stage")}"stage" is not a known field here. Did you mean "stages"?`],
  [using(COLOR, "compute", "sampeld"), `${IN_USE("as")}"sampeld" is not a known usage. Did you mean "sampled"?`],
  [using(COLOR, "graphics", "vertex"), `${IN_USE("as")}the image "a" cannot be used as "vertex".`],
  [using(BUFFER, "compute", "vertex"), `${IN_USE("as")}a compute pass cannot use "vertex". That needs a graphics pass.`],
  [using(COLOR, "compute", { as: "sampled", stages: [] }), `${IN_USE("stages")}expected a list of one or more shader stages`],
  [using(COLOR, "graphics", { as: "sampled", stages: ["fragmnet"] }), `${IN_USE("stages[0]")}"fragmnet" is not a known shader stage. Did you mean "fragment"?`],
  [using(COLOR, "compute", { as: "sampled", stages: ["fragment"] }), `${IN_USE("stages[0]")}this kind of pass has no "fragment" stage.`],
  [using(BUFFER, "graphics", { as: "index", stages: ["vertex"] }), `${IN_USE("stages")}"index" has fixed stages. Leave "stages" out.`],
  [using(COLOR, "compute", { as: "sampled", mip: "all" }), `${IN_USE("mip")}expected a number or { base, count }, found "all".`],
  [using(COLOR, "compute", { as: "sampled", mip: 1 }), `${IN_USE("mip")}mip 1 is past the end: the resource's last mip is 0.`],
  [using(COLOR, "compute", { as: "sampled", layer: { first: 0 } }), `${IN_USE("layer.first")}"first" is not a known field here. Choose from "base", "count".`],
  [using(COLOR, "compute", { as: "sampled", aspect: "colour" }), `${IN_USE("aspect")}"colour" is not a known aspect. Did you mean "color"?`],
  [using(COLOR, "compute", { as: "sampled", bytes: {} }), `${IN_USE("bytes")}"bytes" does not apply to the image "a".`],
  [using(BUFFER, "compute", { as: "uniform", mip: 0 }), `${IN_USE("mip")}"mip" does not apply to the buffer "a".`],
  [using(STRUCTURE, "compute", { as: "trace", bytes: {} }), `${IN_USE("bytes")}"bytes" does not apply to the acceleration-structure "a".`],
  [using(COLOR, "compute", { as: "sampled", frame: -1 }), `${IN_USE("frame")}"a" needs "history": 1 to be read 1 back.`],
  [using({ ...COLOR, history: 1 }, "compute", { as: "sampled", frame: 1 }), `${IN_USE("frame")}expected a whole number from -1 to 0, found 1.`],
  [using({ ...COLOR, history: 1 }, "compute", { as: "storage-write", frame: -1 }), `${IN_USE("frame")}an earlier frame can only be read.`],
  [using(COLOR, "graphics", { as: "color-attachment", load: "dontcare" }), `${IN_USE("load")}"dontcare" is not a known load. Did you mean "dont-care"?`],
  [using(DEPTH, "graphics", { as: "depth-stencil-read", load: "clear" }), `${IN_USE("load")}"load" is for attachments that the pass writes, not "depth-stencil-read".`],
  [using(COLOR, "compute", { as: "storage-read-write", discard: true }), `${IN_USE("discard")}"discard" is for writes that do not read, not "storage-read-write".`],
  [using(COLOR, "graphics", { as: "color-attachment", load: "load", discard: true }), `${IN_USE("discard")}it cannot both load the contents and discard them.`],
  [using(COLOR, "compute", { as: "sampled", coherent: true }), `${IN_USE("coherent")}"coherent" is for storage uses, not "sampled".`],
  [using(BUFFER, "compute", { as: "uniform", texel: true }), `${IN_USE("texel")}"texel" is for storage uses of a buffer, not "uniform".`],
  [using(COLOR, "graphics", { as: "color-attachment", feedback: true }), `${IN_USE("feedback")}"feedback" is for sampled uses, not "color-attachment".`],
  [using(COLOR, "graphics", { as: "sampled", resolves: "a" }), `${IN_USE("resolves")}"resolves" is for resolve attachments, not "sampled".`],
  [using(COLOR, "graphics", { as: "resolve-attachment", resolves: "b" }), `${IN_USE("")}there is no multisampled R8G8B8A8_UNORM attachment "b" left to resolve into "a".`],
  [using(DEPTH, "graphics", "color-attachment"), `${IN_USE("")}the D32_SFLOAT image "a" cannot be used as "color-attachment", which needs an uncompressed colour format, or one plane.`],

  [using(COLOR, "graphics", "color-attachment", "color-attachment"), `${IN_SECOND}uses[0] ("color-attachment") and uses[1] ("color-attachment") of "a" cannot both hold: a subresource can be bound as one attachment only.`],
  [using(COLOR, "compute", "sampled", { as: "storage-write", discard: true }), `${IN_SECOND}uses[0] ("sampled") and uses[1] ("storage-write") of "a" cannot both hold: one discards the contents that the other reads.`],
  [using(COLOR, "transfer", "copy-dst", "blit-src"), `${IN_SECOND}uses[0] ("copy-dst") and uses[1] ("blit-src") of "a" cannot both hold: they need a barrier between them. Use two passes.`],
  [drawing({ a: COLOR, b: COLOR }, "graphics", "shading-rate", { resource: "b", as: "shading-rate" }), `${IN_SECOND}uses[0] ("a") and uses[1] ("b") cannot both be bound: a pass has one "shading-rate" attachment.`],
  [using(COLOR, "graphics", ...Array(65).fill("color-attachment")), `passes[0].uses: in pass "p", a pass can have at most 64 attachments.`],
  [using(COLOR, "compute", ...Array(2000).fill("sampled")), `passes[0].uses: in pass "p", too many of these overlap on "a". Declare each use once.`],
];

describe("a bad graph's error has the place, the cause and a suggestion", () => {
  test.each(ERRORS.map(([graph, message]) => ({ graph, message })))("$message", ({ graph, message }) => {
    expect(errorOf(graph).message.slice(0, message.length)).toBe(message);
  });

  test("a name cannot put control characters in the message", () => {
    const { message } = errorOf(graphOf({}, { name: "\u001b[2J\u202e", kind: "?" }));
    expect(message).toContain(String.raw`in pass "\u001b[2J\u202e"`);
  });
});

describe("words are read as people write them", () => {
  const graph = (
    format: string,
    layout: string,
    kind: string,
    as: string,
    aspect: string,
    load: string,
    stage: string,
  ) =>
    using(
      { ...DEPTH_STENCIL, format, defaultLayout: layout },
      kind,
      { as, aspect, load },
      { as: "sampled", aspect: "stencil", stages: [stage] },
    );
  const clean = resolveGraph(
    graph("D32_SFLOAT_S8_UINT", "GENERAL", "graphics", "depth-stencil-attachment", "depth", "dont-care", "mesh"),
  );

  // biome-ignore format: a table reads best one row a line
  test.each<Parameters<typeof graph>>([
    ["VK_FORMAT_D32_SFLOAT_S8_UINT", "VK_IMAGE_LAYOUT_GENERAL", "GRAPHICS", "DEPTH_STENCIL_ATTACHMENT", "VK_IMAGE_ASPECT_DEPTH_BIT", "VK_ATTACHMENT_LOAD_OP_DONT_CARE", "VK_SHADER_STAGE_MESH_BIT_EXT"],
    ["d32-sfloat-s8-uint", "general", "Graphics", "depth_stencil_attachment", "Depth", "dont_care", " MESH "],
  ])("%s", (...words) => {
    expect(resolveGraph(graph(...words))).toEqual(clean);
  });

  test("an alias is the layout that it stands for", () => {
    const { pins } = resolveGraph(declaring(COLOR, { defaultLayout: "VK_IMAGE_LAYOUT_READ_ONLY_OPTIMAL_KHR" }))
      .resources[0];
    expect(pins[0].layout).toBe("READ_ONLY_OPTIMAL");
  });
});

describe.each(["__proto__", "constructor", "toString", "影"])("the name %s", (name) => {
  test("can be a resource, a pass and a flag", () => {
    const graph = graphOf(
      { [name]: BUFFER },
      { name, kind: "transfer", when: name, uses: [{ resource: name, as: "clear" }] },
      { name: "b", kind: "host", after: name },
    );
    const { resources, passes, uses, flags } = resolveGraph(JSON.parse(JSON.stringify(graph)));
    expect([resources[0].name, uses[0].resource.name, passes[1].after[0].name, flags[0]]).toEqual(Array(4).fill(name));
  });

  test("is no resource, word or field until it is declared", () => {
    expect(errorOf(drawing({}, "compute", { resource: name, as: "sampled" })).reason).toContain("there is no resource");
    expect(errorOf(using(COLOR, "compute", name)).reason).toContain("is not a known usage");
    expect(errorOf(declaring(COLOR, { format: name })).reason).toContain("is not a known format");
    expect(errorOf(passWith({ kind: name })).reason).toContain("is not a known pass kind");
    expect(errorOf(passWith({ [name]: 1 })).reason).toContain("is not a known field");
  });
});

describe("what a graph leaves unsaid", () => {
  test("an attachment is mip 0, and a shader use is every mip in the vertex and fragment stages", () => {
    const mips = { ...COLOR, mips: "full" };
    const [drawn, sampled] = resolveGraph(
      drawing({ a: mips, b: mips }, "graphics", "color-attachment", { resource: "b", as: "sampled" }),
    ).uses;
    expect([drawn.range.mipCount, sampled.range.mipCount]).toEqual([1, 7]);
    expect(sampled.stages).toBe(Stage.VERTEX_SHADER | Stage.FRAGMENT_SHADER);
  });

  test("an image of ours is disjoint once a use or a pin names a plane", () => {
    const graphs = [
      using(PLANAR, "compute", "sampled"),
      using(PLANAR, "compute", { as: "sampled", aspect: "plane1" }),
      declaring(PLANAR, { defaultLayout: [{ aspect: "plane1", layout: "GENERAL" }] }),
      using({ ...PLANAR, lifetime: "imported" }, "compute", { as: "sampled", aspect: "plane1" }),
    ];
    expect(graphs.map((graph) => resolveGraph(graph).resources[0].disjoint)).toEqual([false, true, true, false]);
  });

  test("a resolve with a named source is paired before those without", () => {
    const many = { ...COLOR, samples: 4 };
    const uses = [
      { resource: "m", as: "color-attachment" },
      { resource: "n", as: "color-attachment" },
      "resolve-attachment",
      { resource: "b", as: "resolve-attachment", resolves: "m" },
    ];
    const [m, n] = resolveGraph(drawing({ m: many, n: many, a: COLOR, b: COLOR }, "graphics", ...uses)).uses;
    expect([m.resolvedInto?.resource.name, n.resolvedInto?.resource.name]).toEqual(["b", "a"]);
  });

  // biome-ignore format: a table reads best one row a line
  test.each([
    [{ final: { as: "sampled" } }, "SHADER_READ_ONLY_OPTIMAL", "SHADER_READ_ONLY_OPTIMAL", true],
    [{ initial: { as: "copy-dst" }, final: { as: "sampled" } }, "TRANSFER_DST_OPTIMAL", "SHADER_READ_ONLY_OPTIMAL", false],
    [{ initial: { as: "sampled", layout: "UNDEFINED" } }, "UNDEFINED", "SHADER_READ_ONLY_OPTIMAL", true],
    [{ initial: { queue: "foreign" } }, "GENERAL", "GENERAL", false],
  ])("an import with %j goes from %s to %s", (sides, first, last, carriesOver) => {
    const { handover } = resolveGraph(declaring(IMPORTED, sides)).resources[0];
    expect(handover).toMatchObject({ initial: { layout: first }, final: { layout: last }, carriesOver });
  });
});
