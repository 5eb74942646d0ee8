import { LAYOUT_ALIASES } from "../vulkan/enums.generated.ts";
import { FORMAT_ALIASES } from "../vulkan/formats.generated.ts";
import { FORMAT_NAMES } from "../vulkan/formats.ts";
import { LAYOUT_NAMES } from "../vulkan/layouts.ts";
import { Vocabulary } from "./vocabulary.ts";

export const FORMATS = new Vocabulary("format", FORMAT_NAMES, /^(VK_)?FORMAT_/, FORMAT_ALIASES);
export const LAYOUTS = new Vocabulary("layout", LAYOUT_NAMES, /^(VK_)?IMAGE_LAYOUT_/, LAYOUT_ALIASES);
