import * as vk from "../../vulkan/enums.generated.ts";
import type { Format } from "../../vulkan/formats.ts";

type Values = Readonly<Record<string, number | bigint>>;

/** Each kind's values, and its type if it is an enum rather than a mask. */
const KINDS = {
  STAGE: [vk.VK_STAGES],
  ACCESS: [vk.VK_ACCESSES],
  ASPECT: [vk.VK_ASPECTS],
  IMAGE_USAGE: [vk.VK_IMAGE_USAGES],
  BUFFER_USAGE: [vk.VK_BUFFER_USAGES],
  CREATE: [vk.VK_IMAGE_CREATE_FLAGS],
  DEPENDENCY: [vk.VK_DEPENDENCY_FLAGS],
  LAYOUT: [vk.VK_LAYOUTS, "VkImageLayout"],
  VIEW: [vk.VK_VIEW_TYPES, "VkImageViewType"],
  LOAD: [vk.VK_LOAD_OPS, "VkAttachmentLoadOp"],
  STORE: [vk.VK_STORE_OPS, "VkAttachmentStoreOp"],
} as const satisfies Record<string, readonly [Values, string?]>;

type Kind = keyof typeof KINDS;

/**
 * The Vulkan values that one header uses, as macros of its own. Vulkan's 64-bit masks are not constant expressions
 * in C, and its newer enumerants are missing from older headers.
 */
export class Constants {
  private readonly macros = new Map<string, string>();

  one(kind: Kind, name: string): string {
    const [values, type] = KINDS[kind] as readonly [Values, string?];
    const value = values[name];
    const suffix = typeof value === "bigint" ? "ull" : "u";
    return this.define(`PG_${kind}_${name}`, type ? `((${type})${value})` : `0x${value.toString(16)}${suffix}`);
  }

  mask(kind: Kind, names: readonly string[] = []): string {
    return names.map((name) => this.one(kind, name)).join(" | ") || "0";
  }

  format({ name, value }: Format): string {
    return this.define(`PG_FORMAT_${name}`, `((VkFormat)${value})`);
  }

  /** C allows a second header to define them again, the same. */
  definitions(): string {
    const lines = Array.from(this.macros, ([macro, value]) => `#define ${macro} ${value}`);
    return lines.sort().join("\n");
  }

  private define(macro: string, value: string): string {
    this.macros.set(macro, value);
    return macro;
  }
}
