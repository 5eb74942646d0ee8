// The plan format as people may write it. The published JSON Schema comes from here.
import { z } from "zod";
import { GRAPH_LIMITS } from "../graph/limits.ts";
import { OUTSIDE_QUEUES, QUEUES } from "../graph/words.ts";
import { LAYOUTS } from "../input/enumerants.ts";
import { fields, word } from "../input/schema-parts.ts";
import type { Vocabulary } from "../input/vocabulary.ts";
import { PLAN_LIMITS } from "./limits.ts";
import * as words from "./words.ts";

const listOf = <Item extends z.ZodType>(item: Item) => z.array(item).max(PLAN_LIMITS.list).optional();
const maskOf = <Word extends string>(vocabulary: Vocabulary<Word>) =>
  z.array(word(vocabulary)).max(PLAN_LIMITS.mask).optional();

const name = z.string().min(1);
const count = z.int().min(0);
const size = z.int().min(1);
const layout = word(LAYOUTS).optional();

/** A field that may also hold the Vulkan constant which means the same as leaving it out. */
function orConstant<Value extends z.ZodType>(value: Value, constant: string, number?: number) {
  const isConstant = (given: unknown): boolean =>
    typeof given === "string" ? given.toUpperCase().replace(/^VK_/, "") === constant : given === number;
  return z.preprocess((given) => (isConstant(given) ? undefined : given), value.optional()).optional();
}

const ALL_ONES = 0xffffffff;
const owner = orConstant(word(OUTSIDE_QUEUES), "QUEUE_FAMILY_IGNORED", ALL_ONES);
const bytes = { offset: count.optional(), size: orConstant(size, "WHOLE_SIZE") };

const range = fields({
  aspectMask: maskOf(words.ASPECT_FLAGS),
  baseMipLevel: count.optional(),
  levelCount: orConstant(size, "REMAINING_MIP_LEVELS", ALL_ONES),
  baseArrayLayer: count.optional(),
  layerCount: orConstant(size, "REMAINING_ARRAY_LAYERS", ALL_ONES),
});

const masks = {
  srcStageMask: maskOf(words.STAGES),
  srcAccessMask: maskOf(words.ACCESSES),
  dstStageMask: maskOf(words.STAGES),
  dstAccessMask: maskOf(words.ACCESSES),
};

const ofResource = {
  resource: name,
  frame: z.int().min(-GRAPH_LIMITS.history).max(0).optional(),
  srcQueue: owner,
  dstQueue: owner,
  ...masks,
};

const dependency = {
  dependencyFlags: maskOf(words.DEPENDENCY_FLAGS),
  memory: listOf(fields(masks)),
  images: listOf(fields({ ...ofResource, range: range.optional(), oldLayout: layout, newLayout: layout })),
  buffers: listOf(fields({ ...ofResource, ...bytes })),
};

const use = fields({
  layout,
  viewType: word(words.VIEW_TYPES).optional(),
  loadOp: word(words.LOAD_OPS).optional(),
  storeOp: word(words.STORE_OPS).optional(),
  flush: z.boolean().optional(),
  invalidate: z.boolean().optional(),
});

const opOf = (command: unknown): unknown => (command as { op?: unknown } | null)?.op;

const command = z.preprocess(
  (given) => {
    const op = words.OPS.find(opOf(given));
    return op && op !== opOf(given) ? { ...(given as object), op } : given;
  },
  z.discriminatedUnion(
    "op",
    [
      fields({ op: z.literal("pass"), name, continuesRendering: z.boolean().optional(), uses: listOf(use) }),
      fields({ op: z.literal("barrier"), ...dependency }),
      fields({ op: z.literal("set-event"), event: name, ...dependency }),
      fields({ op: z.literal("wait-events"), events: z.array(name).min(1), dependencies: listOf(fields(dependency)) }),
      fields({ op: z.literal("reset-event"), event: name, stageMask: maskOf(words.STAGES) }),
    ],
    { error: ({ code, input }) => (code === "invalid_union" ? words.OPS.complaint(opOf(input)) : undefined) },
  ),
);

const signal = { semaphore: name, value: count.optional(), stageMask: maskOf(words.STAGES) };

const submission = fields({
  queue: word(words.SUBMISSION_QUEUES),
  waits: listOf(fields({ ...signal, frame: z.int().min(-PLAN_LIMITS.framesBack).max(0).optional() })),
  commands: listOf(command),
  signals: listOf(fields(signal)),
});

export const plannedResourceSchema = fields({
  usage: maskOf(words.USAGE_FLAGS),
  flags: maskOf(words.CREATE_FLAGS),
  sharingMode: word(words.SHARING_MODES).optional(),
  queues: maskOf(QUEUES),
  defaults: listOf(fields({ range: range.optional(), ...bytes, layout, queue: owner })),
  memory: fields({ heap: count, offset: count, size }).optional(),
});

const stats = fields({
  barrierCommands: count,
  barriers: count,
  transitions: count,
  ownershipTransfers: count,
  semaphoreWaits: count,
  culledPasses: count,
  transientBytes: count,
  unaliasedBytes: count,
}).partial();

const warning = fields({ code: z.string(), message: z.string(), path: z.array(z.union([z.string(), z.number()])) });

export const planSchema = fields({
  $schema: z.string().optional(),
  version: z.literal(1, {
    error: ({ input }) =>
      typeof input === "number" && input > 1 ? `version ${input} needs a newer passgraph.` : undefined,
  }),
  device: name.optional(),
  profile: z.looseObject({}).optional().describe("A device, in the device format"),
  resources: z.record(z.string(), plannedResourceSchema).optional(),
  setup: listOf(submission),
  submissions: z.array(submission).max(PLAN_LIMITS.list),
  stats: stats.optional(),
  warnings: listOf(warning),
});

export type WrittenResource = z.output<typeof plannedResourceSchema>;
export type WrittenSubmission = z.output<typeof submission>;
export type WrittenCommand = z.output<typeof command>;
export type WrittenDependency = Omit<Extract<WrittenCommand, { op: "barrier" }>, "op">;
export type WrittenRange = z.output<typeof range>;
