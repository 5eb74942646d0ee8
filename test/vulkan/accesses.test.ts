// Silence means something only if the layer sees each access. So each is made once with its barrier spoiled.
import { expect, inject, test } from "vitest";
import { KINDS } from "../../src/graph/pass-kinds.ts";
import type { Graph, Resource, Use } from "../../src/graph/types.ts";
import { USAGE_NAMES, USAGES, type UsageName } from "../../src/graph/usages.ts";
import { SHADER_STAGE_BITS, SHADER_STAGES } from "../../src/graph/words.ts";
import { type Case, caseOf, complaints } from "./cases.ts";
import { replay } from "./replay.ts";

const workshop = inject("workshop");
const image = (format: string, more = {}): Resource => ({ type: "image", format, size: [32, 32], ...more }) as Resource;
const COLOR = image("R8G8B8A8_UNORM");
const PLANAR = image("G8_B8R8_2PLANE_420_UNORM");
const BUFFER: Resource = { type: "buffer", size: 512 };

type Row = [Resource, Omit<Use, "resource">];

function imageFor(as: UsageName): Resource {
  if (as.startsWith("depth-")) return image("D32_SFLOAT_S8_UINT");
  if (as === "resolve-src") return image("R8G8B8A8_UNORM", { samples: 4 });
  if (as === "shading-rate" || as === "density-map") return image(as === "shading-rate" ? "R8_UINT" : "R8G8_UNORM");
  return /^(de|en)code/.test(as) ? PLANAR : COLOR;
}

const ROWS: Row[] = [
  // The layer does not see the host. Only a build can precede `build-dst`, and it ignores two such writes by shaders.
  ...USAGE_NAMES.words
    .filter((as) => !as.startsWith("host-") && as !== "build-dst")
    .flatMap((as): Row[] => {
      const { imageUsage, bufferUsage, structureUsage } = USAGES[as];
      const resources = [
        imageUsage && imageFor(as),
        bufferUsage && BUFFER,
        structureUsage && { type: "acceleration-structure" },
      ];
      return resources.flatMap((resource) => (resource ? [[resource, { as }] as Row] : []));
    }),
  ...SHADER_STAGES.words.map((stage): Row => [COLOR, { as: "sampled", stages: [stage] }]),
  [BUFFER, { as: "storage-read", texel: true }],
  [BUFFER, { as: "storage-write", texel: true }],
  [PLANAR, { as: "sampled" }],
  [PLANAR, { as: "sampled", aspect: "plane1" }],
  [PLANAR, { as: "storage-write", aspect: "plane0" }],
  [image("D32_SFLOAT_S8_UINT"), { as: "sampled", aspect: "stencil" }],
  [image("D32_SFLOAT"), { as: "storage-write", stages: ["compute"] }],
  [image("R8G8B8A8_UNORM", { samples: 4 }), { as: "sampled" }],
  [image("R8G8B8A8_UNORM", { cube: true, layers: 12 }), { as: "sampled" }],
  [image("R8G8B8A8_UNORM", { size: [8, 8, 8] }), { as: "color-attachment" }],
  [image("R32_SINT", { size: [32], layers: 2 }), { as: "storage-read" }],
];

/** The subject is imported, so that it is never DISJOINT: the layer does not follow such an image. */
function caseFor([resource, use]: Row): Case {
  const stages = use.stages ? SHADER_STAGE_BITS[use.stages[0]] : 0;
  const kind = Object.values(KINDS).find(
    ({ bit, shaders }) => USAGES[use.as].kinds & bit && (!stages || shaders & stages),
  );
  const isStructure = resource.type === "acceleration-structure";
  const resolved: Use[] =
    use.as === "resolve-attachment" ? [{ resource: "samples", as: "color-attachment", load: "clear" }] : [];
  const graph = {
    version: 1,
    resources: { subject: { ...resource, lifetime: "imported" }, samples: image("R8G8B8A8_UNORM", { samples: 4 }) },
    passes: [
      {
        name: "fill",
        kind: isStructure ? "acceleration-build" : "transfer",
        keep: true,
        uses: [{ resource: "subject", as: isStructure ? "build-dst" : "copy-dst" }],
      },
      { name: "use", kind: kind?.name, keep: true, uses: [...resolved, { resource: "subject", ...use }] },
    ],
  };
  return caseOf(graph as Graph, { device: "single-queue", reorder: false });
}

/** Nothing is made visible to the second pass. */
function spoiled(original: Case): Case {
  const plan = structuredClone(original.plan);
  const commands = plan.submissions.flatMap((submission) => submission.commands);
  const barrier = commands[commands.findIndex((command) => command.op === "pass" && command.name === "use") - 1];
  if (barrier.op !== "barrier") throw new Error("There is no barrier before the use.");
  for (const entry of [...barrier.memory, ...barrier.buffers, ...barrier.images]) {
    if (!("resource" in entry) || entry.resource === "subject") entry.dstAccessMask = [];
  }
  return { ...original, plan };
}

const cases = ROWS.map(caseFor);

test("every usage and shader stage is made by a command that the layer follows", async () => {
  const verdicts = await replay(workshop, [...cases, ...cases.map(spoiled)]);
  expect(complaints(cases, verdicts)).toEqual([]);
  const unseen = ROWS.filter((_, index) => !verdicts[cases.length + index].errors[0]?.startsWith("SYNC-HAZARD"));
  expect(unseen.map((row) => JSON.stringify(row))).toEqual([]);
});

test("real mesh draws and ray tracing are valid too", async () => {
  const native = cases.filter((_, index) => /task|mesh|ray-tracing/.test(`${ROWS[index][1].stages}`));
  const verdicts = await replay(workshop, native, "--native");
  expect(native.length).toBe(3);
  expect(verdicts).toEqual(native.map(() => ({ errors: [], warnings: [], notes: [] })));
});

test("what lavapipe lacks is substituted, and the replay says so", async () => {
  const lacking: [Row, RegExp][] = [
    [[image("ASTC_4x4_UNORM_BLOCK"), { as: "sampled" }], /^a common format stands in.*"subject"$/],
    [[image("R8G8B8A8_UNORM", { samples: 8 }), { as: "color-attachment" }], /^4 samples stand in.*"subject"$/],
    [[PLANAR, { as: "decode-dst" }], /^copies stand in for video coding$/],
  ];
  const verdicts = await replay(
    workshop,
    lacking.map(([row]) => caseFor(row)),
  );
  expect(verdicts).toEqual(
    lacking.map(([, note]) => ({
      errors: [],
      warnings: [],
      notes: expect.arrayContaining([expect.stringMatching(note)]),
    })),
  );
});
