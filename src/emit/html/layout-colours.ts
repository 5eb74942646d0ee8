import type { LayoutName } from "../../vulkan/layouts.ts";

/** Warm for layouts that are written, and cool for those that are read. The first match wins. */
const COLOURS: readonly (readonly [RegExp, string])[] = [
  [/^GENERAL$/, "#e9c141"],
  [/^(COLOR_)?ATTACHMENT_OPTIMAL$/, "#f08a4b"],
  [/^(DEPTH_STENCIL|DEPTH|STENCIL)_ATTACHMENT_OPTIMAL$/, "#e0649b"],
  [/^(DEPTH_STENCIL|DEPTH|STENCIL)_READ_ONLY_OPTIMAL$/, "#a48af0"],
  [/^DEPTH_/, "#c877d0"],
  [/^(SHADER_)?READ_ONLY_OPTIMAL$/, "#5aa7f0"],
  [/^TRANSFER_SRC/, "#46c6c0"],
  [/^TRANSFER_DST/, "#c79468"],
  [/PRESENT/, "#5fbf6a"],
  [/LOCAL_READ|FEEDBACK_LOOP/, "#ee6a62"],
  [/^FRAGMENT_/, "#9ed3e8"],
  [/^VIDEO_.*_DPB/, "#b3b84e"],
  [/^VIDEO_.*_DST/, "#f2b2a0"],
  [/^VIDEO_/, "#7c8fe0"],
];

/** A buffer has no layout. */
export function layoutColour(layout: LayoutName | undefined): string {
  return layout ? (COLOURS.find(([pattern]) => pattern.test(layout))?.[1] ?? "#80858f") : "var(--buffer)";
}
