// The device format as people may write it. The published JSON Schema comes from here.
import { z } from "zod";
import { quote } from "../input/input-error.ts";
import { fields, word } from "../input/schema-parts.ts";
import { Vocabulary } from "../input/vocabulary.ts";
import { QUEUE_CAPABILITIES } from "../vulkan/stages.ts";
import { CACHE_PATHS, PRIVATE_CACHES, REACHES, WAIT_POINTS } from "./hardware.ts";
import { PROFILE_NAMES } from "./resolve.ts";
import { QUEUE_NAMES, type QueueName } from "./types.ts";

/** A section that may be left out, like each of its fields. */
const section = <Shape extends z.ZodRawShape>(shape: Shape) => fields(shape).partial().optional();

function between(least: number, most: number) {
  const error = ({ input }: { input?: unknown }): string =>
    `expected a number from ${least} to ${most}, found ${quote(input)}.`;
  return z.number({ error }).min(least, { error }).max(most, { error });
}

const feature = z.boolean();
const share = between(0, 1);
const microseconds = between(0, 1e9);
const reach = word(new Vocabulary("reach", REACHES));
const powerOfTwo = z
  .int()
  .min(1)
  .max(1 << 30)
  .refine((value) => (value & (value - 1)) === 0, { error: ({ input }) => `${quote(input)} is not a power of two.` });

const queue = fields({
  family: z.int().min(0).max(255),
  capabilities: z.array(word(new Vocabulary("queue capability", QUEUE_CAPABILITIES, /^(VK_)?QUEUE_/))).min(1),
}).nullish();

export const deviceSchema = fields({
  $schema: z.string().optional(),
  version: z
    .literal(1, {
      error: ({ input }) =>
        typeof input === "number" && input > 1 ? `version ${input} needs a newer passgraph.` : undefined,
    })
    .optional(),
  extends: word(PROFILE_NAMES).optional().describe("The profile that supplies what this file leaves out"),
  name: z.string().min(1).optional(),
  description: z.string().optional(),
  queues: fields(Object.fromEntries(QUEUE_NAMES.map((name) => [name, queue])) as Record<QueueName, typeof queue>)
    .optional()
    .describe("With `extends`, these join the profile's queues, and null removes one. Otherwise they are all there is"),
  features: section({
    separateDepthStencilLayouts: feature,
    maintenance7: feature,
    maintenance8: feature,
    maintenance9: feature,
    optimalImageTransfers: feature,
    dynamicRenderingLocalRead: feature,
    attachmentFeedbackLoopLayout: feature,
    unifiedImageLayouts: feature,
    unifiedImageLayoutsVideo: feature,
    lazilyAllocatedMemory: feature,
  }),
  limits: section({
    bufferImageGranularity: powerOfTwo,
    imageAlignment: powerOfTwo,
    bufferAlignment: powerOfTwo,
    maxColorAttachments: z.int().min(1).max(64),
  }),
  costs: section({
    bytesPerMicrosecond: between(1, 1e12),
    passMicroseconds: microseconds,
    semaphoreMicroseconds: microseconds,
    asyncOverlap: share,
    splitMicroseconds: microseconds.nullable(),
  }),
  hardware: section({
    tiled: feature,
    strict: feature,
    pipeline: section({
      waits: word(new Vocabulary("wait point", WAIT_POINTS)),
      geometryShare: share,
      drainMicroseconds: microseconds,
    }),
    caches: section({
      private: word(new Vocabulary("kind of private cache", PRIVATE_CACHES)),
      l2Clients: z.array(word(new Vocabulary("cache path", CACHE_PATHS))),
      l2Bytes: z.int().min(1),
      ranged: feature,
      flushMicroseconds: microseconds,
      invalidateMicroseconds: microseconds,
      l2Microseconds: microseconds,
    }),
    compression: section({
      fastClear: reach,
      dcc: reach,
      msaa: reach,
      hiZ: reach,
      trafficShare: share,
      clearedShare: share,
    }),
  }),
});

/** A device file: a whole device, or the changes to a profile. */
export type DeviceFile = z.output<typeof deviceSchema>;
