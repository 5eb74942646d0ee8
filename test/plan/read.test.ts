import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { checkPlan } from "../../src/check/check.ts";
import { resolveDevice } from "../../src/device/resolve.ts";
import { resolveGraph } from "../../src/graph/resolve.ts";
import { InputError } from "../../src/input/input-error.ts";
import { compile } from "../../src/passes/compile.ts";
import { readPlan } from "../../src/plan/read.ts";
import { arbitraryGraph } from "../../src/testing/index.ts";

const graph = resolveGraph({
  version: 1,
  resources: {
    shadow: { type: "image", format: "D32_SFLOAT", size: [64, 64], mips: 3, layers: 4 },
    ["__proto__"]: { type: "buffer", size: 256 },
    screen: { type: "image", format: "B8G8R8A8_UNORM", size: [64, 64], lifetime: "swapchain" },
  },
  passes: [{ name: "shade", kind: "compute", uses: [{ resource: "__proto__", as: "storage-write" }] }],
});

const submitting = (fields) => ({ version: 1, submissions: [{ queue: "graphics", ...fields }] });
const commanding = (command) => submitting({ commands: [command] });
const withImage = (fields) => commanding({ op: "barrier", images: [{ resource: "shadow", ...fields }] });
const withBuffer = (fields) => commanding({ op: "barrier", buffers: [{ resource: "__proto__", ...fields }] });
const creating = (resources) => ({ version: 1, submissions: [], resources });
const NO_MASKS = { srcStageMask: [], srcAccessMask: [], dstStageMask: [], dstAccessMask: [] };

describe("readPlan", () => {
  it("fills in lists, masks, ranges and stats, and leaves out what the checker derives", () => {
    const barrier = {
      op: "barrier",
      images: [{ resource: "shadow", range: { baseMipLevel: 1 } }],
      buffers: [{ resource: "__proto__", offset: 56 }],
    };
    const range = { aspectMask: ["DEPTH"], baseMipLevel: 1, levelCount: 2, baseArrayLayer: 0, layerCount: 4 };
    expect(readPlan(submitting({ commands: [barrier, { op: "pass", name: "shade" }] }), graph)).toEqual({
      version: 1,
      device: "generic",
      resources: {},
      setup: [],
      submissions: [
        {
          queue: "graphics",
          waits: [],
          commands: [
            {
              op: "barrier",
              memory: [],
              images: [{ resource: "shadow", range, oldLayout: "UNDEFINED", newLayout: "UNDEFINED", ...NO_MASKS }],
              buffers: [{ resource: "__proto__", offset: 56, size: 200, ...NO_MASKS }],
            },
            { op: "pass", name: "shade" },
          ],
          signals: [],
        },
      ],
      stats: {
        barrierCommands: 1,
        barriers: 2,
        transitions: 0,
        ownershipTransfers: 0,
        semaphoreWaits: 0,
        culledPasses: 0,
        transientBytes: 0,
        unaliasedBytes: 0,
      },
    });
  });

  it("reads enumerants as people write them", () => {
    const clean = {
      srcStageMask: ["ALL_TRANSFER", "RAY_TRACING_SHADER_KHR"],
      dstAccessMask: ["SHADER_READ"],
      oldLayout: "UNDEFINED",
      newLayout: "DEPTH_ATTACHMENT_OPTIMAL",
      range: { aspectMask: ["DEPTH"] },
    };
    const loose = {
      srcStageMask: ["VK_PIPELINE_STAGE_2_TRANSFER_BIT_KHR", "ray-tracing-shader"],
      dstAccessMask: ["VK_ACCESS_SHADER_READ_BIT"],
      oldLayout: "undefined",
      newLayout: "VK_IMAGE_LAYOUT_DEPTH_ATTACHMENT_OPTIMAL_KHR",
      range: { aspectMask: ["VK_IMAGE_ASPECT_DEPTH_BIT"] },
    };
    expect(readPlan(commanding({ op: "BARRIER", images: [{ resource: "shadow", ...loose }] }), graph)).toEqual(
      readPlan(withImage(clean), graph),
    );
  });

  it("keeps a resource named __proto__", () => {
    const { resources } = readPlan(creating(JSON.parse('{ "__proto__": { "sharingMode": "concurrent" } }')), graph);
    expect(Object.entries(resources)).toEqual([["__proto__", { sharingMode: "CONCURRENT" }]]);
  });

  it("reads an embedded device", () => {
    const profile = { ...structuredClone(resolveDevice("rdna")), name: "mine" };
    expect(readPlan({ ...creating({}), profile }, graph)).toMatchObject({
      device: "mine",
      profile: { features: { maintenance8: true } },
    });
  });

  it("counts a release and its acquire once, and an event's entries at its wait", () => {
    const half = {
      resource: "shadow",
      srcQueue: "graphics",
      dstQueue: "compute",
      oldLayout: "UNDEFINED",
      newLayout: "GENERAL",
    };
    const commands = [
      { op: "barrier", images: [half, half] },
      { op: "set-event", event: "e", memory: [{}] },
      { op: "wait-events", events: ["e"] },
    ];
    expect(readPlan(submitting({ commands }), graph).stats).toMatchObject({
      barrierCommands: 2,
      barriers: 3,
      transitions: 1,
      ownershipTransfers: 1,
      culledPasses: 1,
    });
  });

  const loop = { version: 1, submissions: [] };
  loop.submissions.push(loop);

  // biome-ignore format: a table reads best one row a line
  it.each([
    [null, "plan: expected an object, found null."],
    [{ version: 2, submissions: [], future: true }, "version: version 2 needs a newer passgraph."],
    [{ version: 1 }, "submissions: missing. Expected a list."],
    [{ version: 1, submisions: [] }, 'submisions: "submisions" is not a known field here. Did you mean "submissions"?'],
    [JSON.parse('{ "version": 1, "submissions": [], "__proto__": {} }'), '"__proto__" is not a known field'],
    [loop, "nested at most"],
    [{ version: 1, submissions: new Array(5_000_000) }, "at most 4000000 items"],
    [submitting({ queue: "grafics" }), 'submissions[0].queue: "grafics" is not a known queue. Did you mean "graphics"?'],
    [submitting({ waits: [{ semaphore: "compte", value: 1 }] }), 'Did you mean "compute"?'],
    [submitting({ waits: [{ semaphore: "compute" }] }), "waits[0].value: missing."],
    [submitting({ waits: [{ semaphore: "compute", value: 1, frame: 1 }] }), "frame: expected 0 or less"],
    [submitting({ waits: [{ semaphore: "acquire:shadow" }] }), "is no swapchain"],
    [submitting({ signals: [{ semaphore: "present:screen", value: 1 }] }), "binary"],
    [commanding({ op: "barier" }), 'Did you mean "barrier"?'],
    [commanding(3), "commands[0]: expected an object"],
    [commanding({ op: "pass", name: "shader" }), 'commands[0].name: the graph has no pass "shader". Did you mean "shade"?'],
    [commanding({ op: "pass", name: "shade", uses: [] }), "each of the 1 uses"],
    [commanding({ op: "wait-events", events: ["e"], dependencies: [] }), "each of the 1 events"],
    [withImage({ resource: "shadows" }), 'images[0].resource: the graph has no resource "shadows". Did you mean "shadow"?'],
    [withImage({ resource: "__proto__" }), 'belongs in "buffers"'],
    [withImage({ srcStageMask: ["FRAGMNT_SHADER"] }), 'srcStageMask[0]: "FRAGMNT_SHADER" is not a known stage. Did you mean "FRAGMENT_SHADER"?'],
    [withImage({ range: { baseMipLevel: 3 } }), "01486"],
    [withImage({ range: { levelCount: 4 } }), "01724"],
    [withImage({ range: { baseArrayLayer: 4 } }), "01488"],
    [withImage({ range: { layerCount: 5 } }), "01725"],
    [withImage({ range: { layerCount: 1.5 } }), "expected a whole number"],
    [withImage({ oldLayout: "GENERAL" }), "or neither"],
    [withImage({ srcQueue: "graphics" }), "or neither"],
    [withImage({ frame: -1 }), "keeps 0 earlier frames"],
    [withBuffer({ offset: 256 }), "01187"],
    [withBuffer({ size: 257 }), "01189"],
    [creating({ shadwo: {} }), 'resources.shadwo: the graph has no resource "shadwo". Did you mean "shadow"?'],
    [creating({ shadow: { usage: ["VERTEX_BUFFER"] } }), "does not apply to the image"],
    [creating({ shadow: { defaults: [{ offset: 0 }] } }), "defaults[0].offset"],
    [{ ...creating({}), profile: { version: 1, name: "mine", feetures: {} } }, "profile.feetures"],
  ])("refuses bad input %#", (input, message) => {
    expect(() => readPlan(input, graph)).toThrow(InputError);
    expect(() => readPlan(input, graph)).toThrow(message);
  });

  it("gives an InputError or a plan that the checker can judge, whatever is damaged", () => {
    const outcomes = new Set<string>();
    const places = (value) =>
      Object.entries(value).flatMap(([key, part]) => [[value, key], ...(typeof part === "object" ? places(part) : [])]);
    for (const [seed, written] of fc
      .sample(arbitraryGraph({ minPasses: 3, maxPasses: 6 }), { seed: 3, numRuns: 12 })
      .entries()) {
      const [resolved, text] = [resolveGraph(written), JSON.stringify(compile(written, { device: "unified" }))];
      for (const [target, source] of fc.sample(fc.tuple(fc.nat(), fc.nat()), { seed, numRuns: 50, unbiased: true })) {
        const plan = JSON.parse(text);
        const all = places(plan);
        const [holder, key] = all[target % all.length];
        const alike = all.filter(([, other]) => other === key).map(([other]) => other[key]);
        const values = [undefined, 0, -1, 2 ** 40, "host", [], ...alike];
        holder[key] = structuredClone(values[source % values.length]);
        try {
          outcomes.add(String(checkPlan(resolved, readPlan(plan, resolved), resolveDevice("unified")).ok));
        } catch (error) {
          if (!(error instanceof InputError)) throw error;
          outcomes.add("refused");
        }
      }
    }
    expect([...outcomes].sort()).toEqual(["false", "refused", "true"]);
  });
});

it("reads Vulkan's constants for all the rest and for no family as fields left out", () => {
  const ignored = { srcQueue: "VK_QUEUE_FAMILY_IGNORED", dstQueue: 0xffffffff };
  const range = { baseMipLevel: 1, levelCount: "VK_REMAINING_MIP_LEVELS", layerCount: 0xffffffff };
  expect(readPlan(withImage({ range, ...ignored }), graph)).toEqual(
    readPlan(withImage({ range: { baseMipLevel: 1 } }), graph),
  );
  expect(readPlan(withBuffer({ offset: 64, size: "VK_WHOLE_SIZE" }), graph)).toEqual(
    readPlan(withBuffer({ offset: 64 }), graph),
  );
  const acquiring = (fields) => readPlan(submitting({ waits: [{ semaphore: "acquire:screen", ...fields }] }), graph);
  expect(acquiring({ value: 0 })).toEqual(acquiring({}));
});
