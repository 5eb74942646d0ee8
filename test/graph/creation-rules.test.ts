import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { resolveGraph } from "../../src/graph/resolve.ts";
import { resolveResource } from "../../src/graph/resolve-resource.ts";
import { USAGES } from "../../src/graph/usages.ts";
import { faultOfUse, mayBreakRule } from "../../src/graph/use-rules.ts";
import { formatPath } from "../../src/input/input-error.ts";
import { FORMAT_NAMES, findFormat } from "../../src/vulkan/formats.ts";
import {
  BUFFER,
  COLOR,
  COMPRESSED,
  DEPTH,
  DEPTH_STENCIL,
  declaring,
  drawing,
  errorOf,
  PLANAR,
  using,
} from "./bad-graphs.ts";

const MANY = { ...COLOR, samples: 4 };
const MIPS = { ...COLOR, mips: 3, layers: 2 };
const LINE = { ...COLOR, size: [64] };
const VOLUME = { ...COLOR, size: [8, 8, 8] };
const SCREEN = { ...COLOR, lifetime: "swapchain" };
const KEPT = { ...COLOR, lifetime: "persistent" };
const ALL_MIPS = { base: 0 };
const USE = "passes[0].uses[0]";
const SECOND = "passes[0].uses[1]";
const SWAPCHAIN = "swapchain-wsi-image-create-info";

/** The VUID or the specification's anchor, the place that is blamed, and a graph that breaks the rule. */
// biome-ignore format: a table reads best one row a line
const CASES: [string, string, unknown][] = [
  ["VkBufferCreateInfo-size-00912", "resources.a.size", declaring(BUFFER, { size: 0 })],
  ["VkImageCreateInfo-format-00943", "resources.a.format", declaring(COLOR, { format: "VK_FORMAT_UNDEFINED" })],
  ["VkImageCreateInfo-extent-00944", "resources.a.size", declaring(COLOR, { size: [0, 1] })],
  ["VkImageCreateInfo-extent-00945", "resources.a.size", declaring(COLOR, { size: [1, 0] })],
  ["VkImageCreateInfo-extent-00946", "resources.a.size", declaring(COLOR, { size: [1, 1, 0] })],
  ["VkImageCreateInfo-mipLevels-00947", "resources.a.mips", declaring(COLOR, { mips: 0 })],
  ["VkImageCreateInfo-arrayLayers-00948", "resources.a.layers", declaring(COLOR, { layers: 0 })],
  ["VkImageCreateInfo-mipLevels-00958", "resources.a.mips", declaring(COLOR, { mips: 8 })],
  ["VkImageCreateInfo-imageType-00961", "resources.a.layers", declaring(VOLUME, { layers: 2 })],
  ["VkImageCreateInfo-flags-00949", "resources.a.size", declaring(VOLUME, { cube: true })],
  ["VkImageCreateInfo-flags-08865", "resources.a.size", declaring(COLOR, { cube: true, layers: 6, size: [64, 32] })],
  ["VkImageCreateInfo-flags-08866", "resources.a.layers", declaring(COLOR, { cube: true, layers: 5 })],
  ["VkImageCreateInfo-samples-parameter", "resources.a.samples", declaring(COLOR, { samples: 3 })],
  ["VkImageCreateInfo-samples-02257", "resources.a.size", declaring(VOLUME, { samples: 4 })],
  ["VkImageCreateInfo-samples-02257", "resources.a.cube", declaring(MANY, { cube: true, layers: 6 })],
  ["VkImageCreateInfo-samples-02257", "resources.a.mips", declaring(MANY, { mips: 2 })],
  ["VkImageCreateInfo-samples-02257", "resources.a.tiling", declaring(MANY, { tiling: "linear" })],
  ["VkImageCreateInfo-format-06410", "resources.a.mips", declaring(PLANAR, { mips: 2 })],
  ["VkImageCreateInfo-format-06411", "resources.a.samples", declaring(PLANAR, { samples: 2 })],
  ["VkImageCreateInfo-format-06412", "resources.a.size", declaring(PLANAR, { size: [64] })],
  ["VkImageCreateInfo-format-04712", "resources.a.size", declaring(PLANAR, { size: [63, 64] })],
  ["VkImageCreateInfo-format-04713", "resources.a.size", declaring(PLANAR, { size: [64, 63] })],
  ["VkImageCreateInfo-initialLayout-00993", "resources.a.initialLayout", declaring(KEPT, { initialLayout: "GENERAL" })],
  ["VkImageCreateInfo-initialLayout-12478", "resources.a.initialLayout", declaring(KEPT, { initialLayout: "PREINITIALIZED" })],
  ["VkImageCreateInfo-initialLayout-12478", "resources.a.initial.layout", declaring(COLOR, { lifetime: "imported", initial: { layout: "PREINITIALIZED" } })],
  [SWAPCHAIN, "resources.a.size", declaring(SCREEN, { size: [64] })],
  [SWAPCHAIN, "resources.a.mips", declaring(SCREEN, { mips: 2 })],
  [SWAPCHAIN, "resources.a.samples", declaring(SCREEN, { samples: 4 })],
  [SWAPCHAIN, "resources.a.cube", declaring(SCREEN, { cube: true, layers: 6 })],
  [SWAPCHAIN, "resources.a.tiling", declaring(SCREEN, { tiling: "linear" })],
  [SWAPCHAIN, "resources.a.format", declaring(SCREEN, { format: "D32_SFLOAT" })],

  ["VkImageViewCreateInfo-subresourceRange-01478", `${USE}.mip`, using(MIPS, "compute", { as: "sampled", mip: 3 })],
  ["VkImageViewCreateInfo-subresourceRange-01718", `${USE}.mip`, using(MIPS, "compute", { as: "sampled", mip: { base: 1, count: 3 } })],
  ["VkImageViewCreateInfo-image-06724", `${USE}.layer`, using(MIPS, "compute", { as: "sampled", layer: { base: 2 } })],
  ["VkImageViewCreateInfo-subresourceRange-06725", `${USE}.layer`, using(MIPS, "compute", { as: "sampled", layer: { count: 3 } })],
  ["VkImageSubresourceRange-levelCount-01720", `${USE}.mip.count`, using(MIPS, "compute", { as: "sampled", mip: { count: 0 } })],
  ["VkImageSubresourceRange-layerCount-01721", `${USE}.layer.count`, using(MIPS, "compute", { as: "sampled", layer: { count: 0 } })],
  ["VkImageViewCreateInfo-subresourceRange-09594", `${USE}.aspect`, using(DEPTH, "compute", { as: "sampled", aspect: "stencil" })],
  ["VkBufferMemoryBarrier2-offset-01187", `${USE}.bytes`, using(BUFFER, "compute", { as: "uniform", bytes: { offset: 256 } })],
  ["VkBufferMemoryBarrier2-size-01188", `${USE}.bytes.size`, using(BUFFER, "compute", { as: "uniform", bytes: { size: 0 } })],
  ["VkBufferMemoryBarrier2-size-01189", `${USE}.bytes`, using(BUFFER, "compute", { as: "uniform", bytes: { offset: 4, size: 256 } })],

  ["VkImageViewCreateInfo-usage-02276", USE, using(DEPTH, "graphics", "color-attachment")],
  ["VkImageViewCreateInfo-usage-02276", USE, using(COMPRESSED, "graphics", "color-attachment")],
  ["VkImageViewCreateInfo-usage-02276", USE, using(PLANAR, "graphics", "color-attachment")],
  ["VkImageViewCreateInfo-usage-02277", USE, using(COLOR, "graphics", "depth-stencil-attachment")],
  ["VkImageViewCreateInfo-usage-02277", USE, using(COLOR, "graphics", "depth-stencil-read")],
  ["VkImageViewCreateInfo-usage-08932", USE, using(COMPRESSED, "graphics", "input-attachment")],
  ["VkDescriptorImageInfo-imageView-07795", USE, using(VOLUME, "graphics", "input-attachment")],
  ["VkRenderingAttachmentInfo-imageView-12486", USE, using(MIPS, "graphics", { as: "color-attachment", mip: ALL_MIPS })],
  ["VkRenderingAttachmentInfo-resolveImageView-12487", USE, using(MIPS, "graphics", { as: "resolve-attachment", mip: ALL_MIPS })],
  ["VkRenderingAttachmentInfo-imageView-06864", USE, using(MANY, "graphics", "resolve-attachment")],
  ["VkRenderingAttachmentInfo-imageView-06865", SECOND, drawing({ a: MANY, b: DEPTH }, "graphics", "color-attachment", { resource: "b", as: "resolve-attachment" })],
  ["VkRenderingInfo-multisampledRenderToSingleSampled-06857", SECOND, drawing({ a: MANY, b: DEPTH }, "graphics", "color-attachment", { resource: "b", as: "depth-stencil-attachment" })],
  ["VkRenderingInfo-pDepthAttachment-06085", SECOND, drawing({ a: DEPTH, b: DEPTH }, "graphics", "depth-stencil-attachment", { resource: "b", as: "depth-stencil-read" })],
  ["VkRenderingInfo-pDepthAttachment-06085", SECOND, using({ ...DEPTH, layers: 2 }, "graphics", { as: "depth-stencil-attachment", layer: 0 }, { as: "depth-stencil-attachment", layer: 1 })],
  ["VkRenderingInfo-pDepthAttachment-06086", SECOND, drawing({ a: DEPTH_STENCIL, b: DEPTH_STENCIL }, "graphics", { as: "resolve-attachment", aspect: "depth" }, { resource: "b", as: "resolve-attachment", aspect: "stencil" })],
  ["VkImageViewCreateInfo-usage-04550", USE, using(DEPTH, "graphics", "shading-rate")],
  ["VkImageCreateInfo-imageType-02082", USE, using({ ...LINE, format: "R8_UINT" }, "graphics", "shading-rate")],
  ["VkImageCreateInfo-samples-02083", USE, using({ ...MANY, format: "R8_UINT" }, "graphics", "shading-rate")],
  ["VkFramebufferCreateInfo-pAttachments-00883", USE, using({ ...MIPS, format: "R8_UINT" }, "graphics", { as: "shading-rate", mip: ALL_MIPS })],
  ["VkImageViewCreateInfo-usage-12488", USE, using(DEPTH, "graphics", "density-map")],
  ["VkImageCreateInfo-flags-02557", USE, using(VOLUME, "graphics", "density-map")],
  ["VkImageCreateInfo-samples-02558", USE, using(MANY, "graphics", "density-map")],
  ["VkImageViewCreateInfo-image-02571", USE, using(MIPS, "graphics", { as: "density-map", mip: ALL_MIPS })],
  ["vkCmdBlitImage-srcImage-00233", USE, using(MANY, "transfer", "blit-src")],
  ["vkCmdBlitImage-dstImage-00234", USE, using(MANY, "transfer", "blit-dst")],
  ["vkCmdBlitImage-srcImage-06421", USE, using(PLANAR, "transfer", "blit-src")],
  ["vkCmdBlitImage-dstImage-06422", USE, using(PLANAR, "transfer", "blit-dst")],
  ["vkCmdBlitImage-dstImage-02000", USE, using(COMPRESSED, "transfer", "blit-dst")],
  ["vkCmdResolveImage-srcImage-00257", USE, using(COLOR, "transfer", "resolve-src")],
  ["vkCmdResolveImage-dstImage-00259", USE, using(MANY, "transfer", "resolve-dst")],
  ["vkCmdResolveImage-dstImage-02003", USE, using(DEPTH, "transfer", "resolve-dst")],
  ["vkCmdClearColorImage-image-00007", USE, using(COMPRESSED, "transfer", "clear")],
  ["vkCmdClearColorImage-image-01545", USE, using(PLANAR, "transfer", "clear")],
  ["vkCmdFillBuffer-dstOffset-00025", USE, using(BUFFER, "transfer", { as: "clear", bytes: { offset: 2 } })],
  ["vkCmdFillBuffer-size-00028", USE, using(BUFFER, "transfer", { as: "clear", bytes: { size: 6 } })],
  ["vkCmdCopyBuffer-pRegions-00117", SECOND, using(BUFFER, "transfer", "copy-src", "copy-dst")],
  ["vkGetImageSubresourceLayout-image-07790", USE, using(COLOR, "host", "host-read")],
  ["vkGetImageSubresourceLayout-image-07790", "resources.a.final.as", declaring(COLOR, { lifetime: "imported", final: { as: "host-read" } })],
  ["VkImageViewCreateInfo-image-04817", USE, using(VOLUME, "video-decode", "decode-dst")],
  ["VkImageViewCreateInfo-image-04818", USE, using(LINE, "video-encode", "encode-src")],
  ["VkImageCreateInfo-usage-10252", USE, using({ ...LINE, format: "R8_SINT" }, "video-encode", "quantization-map")],
  ["VkImageCreateInfo-usage-10253", USE, using({ ...MANY, format: "R8_SINT" }, "video-encode", "quantization-map")],
  ["common-render-pass-data-races", SECOND, using(COLOR, "graphics", "color-attachment", "storage-read")],
  ["common-render-pass-data-races", SECOND, using(COLOR, "graphics", "input-attachment", "storage-write")],

  ["VkImageMemoryBarrier2-newLayout-01198", "resources.a.defaultLayout", declaring(KEPT, { defaultLayout: "UNDEFINED" })],
  ["VkImageMemoryBarrier2-newLayout-01198", "resources.a.final.layout", declaring(COLOR, { lifetime: "imported", final: { layout: "ZERO_INITIALIZED" } })],
  ["VkImageMemoryBarrier2-aspectMask-08702", "resources.a.defaultLayout", declaring(DEPTH, { defaultLayout: "STENCIL_READ_ONLY_OPTIMAL" })],
  ["VkImageMemoryBarrier2-aspectMask-08703", "resources.a.defaultLayout[0].layout", declaring(DEPTH_STENCIL, { defaultLayout: [{ layout: "DEPTH_ATTACHMENT_OPTIMAL" }] })],
  ["VkImageMemoryBarrier2-oldLayout-01208", "resources.a.defaultLayout", declaring(COMPRESSED, { defaultLayout: "COLOR_ATTACHMENT_OPTIMAL" })],
  ["VkImageMemoryBarrier2-oldLayout-01209", "resources.a.initial.layout", declaring(COLOR, { lifetime: "imported", initial: { layout: "DEPTH_STENCIL_ATTACHMENT_OPTIMAL" } })],
  ["VkImageMemoryBarrier2-image-09242", "resources.a.defaultLayout[0].aspect", declaring(PLANAR, { lifetime: "imported", defaultLayout: [{ aspect: "plane0", layout: "GENERAL" }] })],
  ["resources-image-layouts", "resources.a.final.layout", declaring(COLOR, { lifetime: "imported", final: { as: "storage-read", layout: "SHADER_READ_ONLY_OPTIMAL" } })],
  ["synchronization-pipeline-stages-supported", "resources.a.initial.queue", declaring(COLOR, { lifetime: "imported", initial: { as: "color-attachment", queue: "compute" } })],
];

describe("Vulkan's rules", () => {
  test.each(CASES)("%s at %s", (rule, place, graph) => {
    const { path, vuid, reason } = errorOf(graph);
    expect(formatPath(path)).toBe(place);
    expect(vuid ?? reason.match(/\[([a-z-]+)\]/)?.[1]).toBe(/^vk/i.test(rule) ? `VUID-${rule}` : rule);
  });

  const read = (path: string) => readFileSync(new URL(path, import.meta.url), "utf8");
  const numbersIn = (text: string) => new Set(text.match(/(?<=[-"])\d{5}\b/g));
  const tested = numbersIn(CASES.map(([rule]) => rule).join(" "));

  test("every rule that the source reports has a case here", () => {
    const files = readdirSync(new URL("../../src/graph", import.meta.url)).filter((file) => file.endsWith(".ts"));
    const reported = numbersIn(files.map((file) => read(`../../src/graph/${file}`)).join());
    expect(reported.size).toBeGreaterThan(60);
    expect([...reported].filter((number) => !tested.has(number))).toEqual([]);
  });

  test("the docs list exactly these rules as errors in a graph", () => {
    const section = read("../../docs/creation-rules.md")
      .split(/^## /m)
      .find((text) => text.startsWith("Errors in a graph"));
    expect(new Set(section?.match(/\b\d{5}\b/g))).toEqual(tested);
  });

  test("the shortcut for ordinary uses never hides a broken rule", () => {
    const shapes = [{}, { size: [64] }, { size: [8, 8, 8] }, { samples: 4 }, { mips: 2 }, { tiling: "linear" }];
    const usages = Object.values(USAGES).filter(({ layout }) => layout);
    const hidden = [];
    for (const format of FORMAT_NAMES) {
      for (const shape of findFormat(format)?.chroma ? [{}] : shapes) {
        const resource = resolveResource("a", 0, { ...COLOR, format, ...shape });
        for (const usage of usages) {
          const use = { resource, usage, range: resource.whole };
          if (!mayBreakRule(usage, resource, usage.stages, use.range) && faultOfUse(use))
            hidden.push([format, shape, usage.name]);
        }
      }
    }
    expect(hidden).toEqual([]);
  });
});

describe("what is legal", () => {
  // biome-ignore format: a table reads best one row a line
  test.each<[string, unknown]>([
    ["a full chain of mips", declaring(COLOR, { mips: 7 })],
    ["a cube array", declaring(COLOR, { cube: true, layers: 12, mips: "full" })],
    ["a stereo swapchain", declaring(SCREEN, { layers: 2 })],
    ["an odd height with 4:2:2", declaring(PLANAR, { format: "G8_B8R8_2PLANE_422_UNORM", size: [64, 63] })],
    ["drawing to one plane", using(PLANAR, "graphics", { as: "color-attachment", aspect: "plane1" })],
    ["writing stencil while testing and sampling depth", using(DEPTH_STENCIL, "graphics",
      { as: "depth-stencil-attachment", aspect: "stencil" }, { as: "depth-stencil-read", aspect: "depth" }, { as: "sampled", aspect: "depth" })],
    ["a declared feedback loop", using(COLOR, "graphics", "color-attachment", { as: "sampled", feedback: true })],
    ["a copy within one image", using(COLOR, "transfer", "copy-src", "copy-dst")],
    ["clearing to the end of an odd buffer", using({ ...BUFFER, size: 10 }, "transfer", "clear")],
    ["pinning depth alone", declaring(DEPTH_STENCIL, { defaultLayout: [{ aspect: "depth", layout: "DEPTH_READ_ONLY_OPTIMAL" }] })],
    ["importing an image to present", declaring(COLOR, { lifetime: "imported", initial: { layout: "UNDEFINED" }, final: { layout: "PRESENT_SRC_KHR" } })],
  ])("%s", (_, graph) => {
    expect(resolveGraph(graph).warnings).toEqual([]);
  });
});

describe("warnings", () => {
  // biome-ignore format: a table reads best one row a line
  test.each<[string, string, string, unknown]>([
    ["rare-format-use", USE, "on a D32_SFLOAT image.", using(DEPTH, "compute", "storage-write", "storage-read")],
    ["rare-format-use", USE, "on a R8G8B8A8_SRGB image.", using({ ...COLOR, format: "R8G8B8A8_SRGB" }, "compute", "storage-write")],
    ["rare-format-use", USE, "on a R8G8B8_UNORM image.", using({ ...COLOR, format: "R8G8B8_UNORM" }, "compute", "sampled")],
    ["rare-format-use", USE, "image with several samples.", using(MANY, "compute", "storage-write")],
    ["rare-format-use", USE, "image with linear tiling.", using({ ...COLOR, tiling: "linear" }, "graphics", "color-attachment")],
    ["rare-format-use", USE, "image that is 3D.", using({ ...DEPTH, size: [8, 8, 8] }, "compute", "sampled")],
    ["rare-format-use", USE, `"shading-rate"`, using(COLOR, "graphics", "shading-rate")],
    ["rare-format-use", USE, `"decode-dst"`, using(COLOR, "video-decode", "decode-dst")],
    ["rare-linear-image", "resources.a.tiling", "one mip and one layer", declaring(MIPS, { tiling: "linear" })],
    ["feedback-loop", SECOND, `add "feedback": true`, using(COLOR, "graphics", "color-attachment", "sampled", "sampled")],
    ["unordered-uses", SECOND, `uses[0] ("indirect") and uses[1] ("storage-write")`, using(BUFFER, "compute", "indirect", "storage-write")],
  ])("%s at %s: %s", (code, place, text, graph) => {
    const warnings = resolveGraph(graph).warnings.map((warning) => ({ ...warning, path: formatPath(warning.path) }));
    expect(warnings).toEqual([{ code, path: place, message: expect.stringContaining(text) }]);
  });
});
