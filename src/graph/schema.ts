// The graph format for editors: the published JSON Schema is made from this. `resolveGraph` is what judges a graph.
import { z } from "zod";
import { FORMAT_NAMES } from "../vulkan/formats.ts";
import { LAYOUT_NAMES } from "../vulkan/layouts.ts";
import { SAMPLE_COUNTS } from "./image-rules.ts";
import { GRAPH_LIMITS } from "./limits.ts";
import { USAGE_NAMES } from "./usages.ts";
import * as words from "./words.ts";

const name = z.string().min(1);
const count = z.int().min(1);
const extent = count.max(GRAPH_LIMITS.extent);
const flag = (description: string): z.ZodOptional<z.ZodBoolean> => z.boolean().optional().describe(description);

const layout = z.enum(LAYOUT_NAMES).meta({ id: "layout" });
const usage = z.enum(USAGE_NAMES.words).meta({ id: "usage" });
const stages = z.array(z.enum(words.SHADER_STAGES.words)).min(1);

const span = z
  .union([
    z.int().min(0),
    z.strictObject({
      base: z.int().min(0).optional().describe("The first one. Default: 0."),
      count: count.optional().describe("How many. Default: to the end."),
    }),
  ])
  .meta({ id: "span" });

const subresources = {
  mip: span.optional().describe("One mip, or a run of them. Default: all, and 0 for an attachment."),
  layer: span.optional().describe("One array layer, or a run of them. Default: all."),
  aspect: z.enum(words.ASPECTS.words).optional().describe("One aspect or plane. Default: all."),
};

const outsideUse = z
  .strictObject({
    as: usage.optional().describe("How the owner uses it."),
    stages: stages.optional().describe("The shader stages of that use."),
    layout: layout.optional().describe("The image's layout there. Default: the optimal one for the use."),
    queue: z.enum(words.OUTSIDE_QUEUES.words).optional().describe("The queue that owns it there."),
  })
  .meta({ id: "outsideUse" });

const common = {
  lifetime: z
    .enum(words.LIFETIMES.words)
    .optional()
    .describe(
      "Transient (the default) dies with the frame, persistent is kept, imported is someone else's, swapchain is presented.",
    ),
  initial: outsideUse.optional().describe("Imported only: the owner's use before the frame."),
  final: outsideUse.optional().describe("Imported only: the owner's use after the frame."),
  history: z.int().min(0).max(GRAPH_LIMITS.history).optional().describe("How many earlier frames can be read."),
  sharing: z
    .enum(words.SHARINGS.words)
    .optional()
    .describe("Auto (the default) is exclusive unless two families read it at once."),
};

const image = z.strictObject({
  type: z.literal("image"),
  format: z.enum(FORMAT_NAMES).describe("A VkFormat."),
  size: z.array(extent).min(1).max(3).describe("[w], [w, h] or [w, h, d], in texels."),
  mips: z
    .union([count, z.literal("full")])
    .optional()
    .describe("How many mip levels. Default: 1."),
  layers: count.max(GRAPH_LIMITS.layers).optional().describe("How many array layers. A cube has 6. Default: 1."),
  samples: z.literal(SAMPLE_COUNTS).optional().describe("Samples in each texel. Default: 1."),
  cube: flag("It can be viewed as a cube, or an array of cubes."),
  tiling: z.enum(words.TILINGS.words).optional().describe("The host can only use a linear image. Default: optimal."),
  ...common,
  defaultLayout: z
    .union([layout, z.array(z.strictObject({ ...subresources, layout }))])
    .optional()
    .describe("Pins the layout that it rests in between frames, for all of it or part by part. Default: derived."),
  initialLayout: z
    .enum(["UNDEFINED", "PREINITIALIZED", "ZERO_INITIALIZED_EXT"])
    .optional()
    .describe("Persistent only: the layout that it is created in, whose contents setup keeps."),
  presentQueue: z.enum(words.QUEUES.words).optional().describe("Swapchain only: the queue that presents it."),
  sharedPresent: flag("Swapchain only: it is acquired once and stays in SHARED_PRESENT_KHR."),
});

const buffer = z.strictObject({ type: z.literal("buffer"), size: count.describe("In bytes."), ...common });

const structure = z.strictObject({
  type: z.literal("acceleration-structure"),
  size: count.optional().describe("In bytes, for estimates of memory."),
  ...common,
});

const use = z.strictObject({
  resource: name.describe("The name of a resource."),
  as: usage.describe("How the pass uses it."),
  stages: stages
    .optional()
    .describe("The shaders that use it. If left out: vertex and fragment in a graphics pass, else the pass's stage."),
  ...subresources,
  bytes: z
    .strictObject({
      offset: z.int().min(0).optional().describe("The first byte. Default: 0."),
      size: count.optional().describe("How many bytes. Default: to the end."),
    })
    .optional()
    .describe("Part of a buffer. Default: all."),
  load: z
    .enum(words.LOADS.words)
    .optional()
    .describe("An attachment's load operation. Default: load if there are contents."),
  discard: flag("This write replaces the whole range."),
  coherent: flag("The shader accesses it with Coherent."),
  frame: z.int().min(-GRAPH_LIMITS.history).max(0).optional().describe("-1 reads the previous frame's contents."),
  texel: flag("A storage use of a buffer through a texel view."),
  feedback: flag("This sampled use means to read an attachment of its own pass."),
  resolves: name
    .optional()
    .describe("For a resolve attachment: the multisampled attachment. Default: the next of its format."),
});

const pass = z.strictObject({
  name: name.describe("Any unique text."),
  kind: z.enum(words.PASS_KINDS.words).describe("The sort of work that it records."),
  queue: z
    .enum([...words.PASS_QUEUES.words, "host"])
    .optional()
    .describe("Where it runs. Auto leaves the choice to the compiler."),
  when: name.optional().describe("The pass runs only in frames where this flag is set."),
  after: z
    .union([name, z.array(name)])
    .optional()
    .describe("Passes that must run first, beyond those that its uses imply."),
  keep: flag("Never cull it."),
  cost: z.number().min(0).max(1e9).optional().describe("Estimated microseconds."),
  uses: z.array(use).optional().describe("What it reads and writes."),
});

export const graphSchema = z
  .strictObject({
    $schema: z.string().optional(),
    version: z.literal(1),
    name: z.string().optional().describe("Names the graph in what is emitted."),
    resources: z
      .record(name, z.discriminatedUnion("type", [image, buffer, structure]))
      .describe("Each resource, by its name."),
    passes: z
      .array(pass)
      .max(GRAPH_LIMITS.passes)
      .describe("In the order that gives their meaning: a read sees the latest earlier write."),
  })
  .meta({ title: "passgraph graph", description: "A frame's resources and passes." });
