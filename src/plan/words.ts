import { QUEUE_NAMES } from "../device/types.ts";
import { Vocabulary } from "../input/vocabulary.ts";
import {
  ACCESS_ALIASES,
  STAGE_ALIASES,
  VK_ACCESSES,
  VK_BUFFER_USAGES,
  VK_DEPENDENCY_FLAGS,
  VK_IMAGE_CREATE_FLAGS,
  VK_IMAGE_USAGES,
  VK_LOAD_OPS,
  VK_STAGES,
  VK_STORE_OPS,
  VK_VIEW_TYPES,
} from "../vulkan/enums.generated.ts";
import { Aspect } from "../vulkan/ranges.ts";

function enumerants<Word extends string>(
  noun: string,
  table: Readonly<Record<Word, unknown>>,
  prefix: string,
  aliases?: Readonly<Record<string, string>>,
): Vocabulary<Word> {
  return new Vocabulary(noun, Object.keys(table) as Word[], new RegExp(`^(VK_)?${prefix}_`), aliases);
}

export const STAGES = enumerants("stage", VK_STAGES, "PIPELINE_STAGE(_2)?", STAGE_ALIASES);
export const ACCESSES = enumerants("access", VK_ACCESSES, "ACCESS(_2)?", ACCESS_ALIASES);
export const ASPECT_FLAGS = enumerants("aspect", Aspect, "IMAGE_ASPECT", {
  PLANE0: "PLANE_0",
  PLANE1: "PLANE_1",
  PLANE2: "PLANE_2",
});
export const USAGE_FLAGS = enumerants(
  "usage flag",
  { ...VK_IMAGE_USAGES, ...VK_BUFFER_USAGES },
  "(IMAGE|BUFFER)_USAGE(_2)?",
);
export const CREATE_FLAGS = enumerants("create flag", VK_IMAGE_CREATE_FLAGS, "IMAGE_CREATE");
export const DEPENDENCY_FLAGS = enumerants("dependency flag", VK_DEPENDENCY_FLAGS, "DEPENDENCY");
export const VIEW_TYPES = enumerants("view type", VK_VIEW_TYPES, "IMAGE_VIEW_TYPE");
export const LOAD_OPS = enumerants("load operation", VK_LOAD_OPS, "ATTACHMENT_LOAD_OP");
export const STORE_OPS = enumerants("store operation", VK_STORE_OPS, "ATTACHMENT_STORE_OP");
export const SHARING_MODES = enumerants("sharing mode", { EXCLUSIVE: 0, CONCURRENT: 1 }, "SHARING_MODE");
export const SUBMISSION_QUEUES = new Vocabulary("queue", [...QUEUE_NAMES, "host"] as const);
export const OPS = new Vocabulary("command", ["pass", "barrier", "set-event", "wait-events", "reset-event"] as const);
