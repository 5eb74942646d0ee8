import {
  VK_BUFFER_USAGES,
  type VK_DEPENDENCY_FLAGS,
  type VK_IMAGE_CREATE_FLAGS,
  VK_IMAGE_USAGES,
  type VK_LOAD_OPS,
  type VK_STORE_OPS,
  type VK_VIEW_TYPES,
} from "./enums.generated.ts";

export const ImageUsage = VK_IMAGE_USAGES;
export const BufferUsage = VK_BUFFER_USAGES;

export type ImageUsageName = keyof typeof VK_IMAGE_USAGES;
export type BufferUsageName = keyof typeof VK_BUFFER_USAGES;
export type ImageCreateFlagName = keyof typeof VK_IMAGE_CREATE_FLAGS;
export type ViewTypeName = keyof typeof VK_VIEW_TYPES;
export type DependencyFlagName = keyof typeof VK_DEPENDENCY_FLAGS;
export type LoadOpName = keyof typeof VK_LOAD_OPS;
export type StoreOpName = keyof typeof VK_STORE_OPS;
