/* Transfer and video passes. Each use is a command of its own, whose other side is scratch. */
#include "replay.h"

static void transfer_bytes(const Work *work, const pg_use *use) {
  VkBuffer buffer = pg_buffer(&graph, use);
  VkDeviceSize offset = real_offset(use->resource, use->offset), size = real_offset(use->resource, use->offset + use->size) - offset;
  if (use->as == PG_AS_CLEAR) {
    vkCmdFillBuffer(work->commands, buffer, offset, size, 0);
    return;
  }
  Bytes other = scratch_bytes(size);
  if (use->traits & PG_WRITES) vkCmdCopyBuffer(work->commands, other.buffer, buffer, 1, &(VkBufferCopy){other.offset, offset, size});
  else vkCmdCopyBuffer(work->commands, buffer, other.buffer, 1, &(VkBufferCopy){offset, other.offset, size});
}

void clear_image(const Work *work, const pg_use *use) {
  VkImage image = pg_image(&graph, use);
  VkImageLayout layout = real_layout(use->layout);
  if (use->range.aspectMask & DEPTH_STENCIL) {
    vkCmdClearDepthStencilImage(work->commands, image, layout, &(VkClearDepthStencilValue){0}, 1, &use->range);
  } else {
    vkCmdClearColorImage(work->commands, image, layout, &(VkClearColorValue){0}, 1, &use->range);
  }
}

/* An image of the same shape, in GENERAL. Its barrier has no source stage, so it orders none of the plan's work. */
static VkImage twin_of(const Work *work, const pg_use *use) {
  const ResourceFacts *facts = &current->resources[use->resource];
  VkImageCreateInfo info = image_infos[use->resource];
  info.flags = 0;
  info.tiling = VK_IMAGE_TILING_OPTIMAL;
  info.usage = VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT;
  info.sharingMode = VK_SHARING_MODE_EXCLUSIVE;
  info.initialLayout = VK_IMAGE_LAYOUT_UNDEFINED;
  if (use->as == PG_AS_RESOLVE_SRC) info.samples = VK_SAMPLE_COUNT_1_BIT;
  if (use->as == PG_AS_RESOLVE_DST) info.samples = VK_SAMPLE_COUNT_4_BIT, info.mipLevels = 1;
  if (use->as == PG_AS_BLIT_SRC && facts->aspects == VK_IMAGE_ASPECT_COLOR_BIT && facts->numeric == FLOATS) {
    info.format = VK_FORMAT_R8G8B8A8_UNORM;
  }
  VkImage twin = scratch_image(&info);
  VkImageMemoryBarrier2 barrier = {
    TYPE(IMAGE_MEMORY_BARRIER_2), .dstStageMask = STAGE(ALL_TRANSFER), .dstAccessMask = ACCESS(TRANSFER_READ) | ACCESS(TRANSFER_WRITE),
    .newLayout = VK_IMAGE_LAYOUT_GENERAL, .image = twin,
    .subresourceRange = {facts->aspects & DEPTH_STENCIL ? facts->aspects : VK_IMAGE_ASPECT_COLOR_BIT, 0, info.mipLevels, 0, info.arrayLayers}};
  vkCmdPipelineBarrier2(work->commands, &(VkDependencyInfo){TYPE(DEPENDENCY_INFO), .imageMemoryBarrierCount = 1, .pImageMemoryBarriers = &barrier});
  return twin;
}

typedef struct Side {
  VkImage image;
  VkImageLayout layout;
  VkImageSubresourceLayers layers;
} Side;

/* `part` is one aspect of one mip. */
static void transfer_part(const Work *work, const pg_use *part, VkImage twin) {
  const VkImageSubresourceRange *range = &part->range;
  VkExtent3D extent = pg_extent(&graph, part);
  if (range->aspectMask >= VK_IMAGE_ASPECT_PLANE_0_BIT) {
    const Plane *plane = &current->resources[part->resource].planes[range->aspectMask / VK_IMAGE_ASPECT_PLANE_1_BIT];
    extent.width /= plane->width_divisor;
    extent.height /= plane->height_divisor;
  }
  Side own = {pg_image(&graph, part), real_layout(part->layout), {range->aspectMask, range->baseMipLevel, range->baseArrayLayer, range->layerCount}};
  Side other = {twin, VK_IMAGE_LAYOUT_GENERAL, own.layers};
  if (part->as == PG_AS_RESOLVE_DST) other.layers.mipLevel = 0;
  Side from = part->traits & PG_WRITES ? other : own, to = part->traits & PG_WRITES ? own : other;
  VkOffset3D corner = {(int32_t)extent.width, (int32_t)extent.height, (int32_t)extent.depth};
  if (part->as == PG_AS_BLIT_SRC || part->as == PG_AS_BLIT_DST) {
    VkImageBlit region = {.srcSubresource = from.layers, .srcOffsets[1] = corner, .dstSubresource = to.layers, .dstOffsets[1] = corner};
    vkCmdBlitImage(work->commands, from.image, from.layout, to.image, to.layout, 1, &region, VK_FILTER_NEAREST);
  } else if (part->as == PG_AS_RESOLVE_SRC || part->as == PG_AS_RESOLVE_DST) {
    VkImageResolve region = {.srcSubresource = from.layers, .dstSubresource = to.layers, .extent = extent};
    vkCmdResolveImage(work->commands, from.image, from.layout, to.image, to.layout, 1, &region);
  } else {
    VkImageCopy region = {.srcSubresource = from.layers, .dstSubresource = to.layers, .extent = extent};
    vkCmdCopyImage(work->commands, from.image, from.layout, to.image, to.layout, 1, &region);
  }
}

/* Two uses of one subresource are one command to the graph. Here they would be two, and race. */
static bool is_shadowed(const Work *work, const pg_use *use, const pg_use *part) {
  for (const pg_use *other = work->uses; other != work->uses + work->count; other++) {
    if (!(other->traits & PG_WRITES) || (use->traits & PG_WRITES && other >= use) || !overlap(other, part)) continue;
    note(use->resource, "where a transfer both reads and writes a subresource, only the write is made");
    return true;
  }
  return false;
}

static void transfer_image(const Work *work, const pg_use *use) {
  const VkImageSubresourceRange *range = &use->range;
  VkImage twin = twin_of(work, use);
  for (VkImageAspectFlags rest = range->aspectMask; rest; rest &= rest - 1) {
    for (uint32_t mip = range->baseMipLevel; mip < range->baseMipLevel + range->levelCount; mip++) {
      pg_use part = *use;
      part.range = (VkImageSubresourceRange){first_aspect(rest), mip, 1, range->baseArrayLayer, range->layerCount};
      /* With maintenance8, layer 1.4.309 holds any blit of several layers to a rule for 3D images (VUID 10579). */
      if (use->stages != STAGE(BLIT) && !is_shadowed(work, use, &part)) {
        transfer_part(work, &part, twin);
        continue;
      }
      for (part.range.layerCount = 1; part.range.baseArrayLayer < range->baseArrayLayer + range->layerCount; part.range.baseArrayLayer++) {
        if (!is_shadowed(work, use, &part)) transfer_part(work, &part, twin);
      }
    }
  }
}

void record_transfers(const Work *work) {
  for (const pg_use *use = work->uses; use != work->uses + work->count; use++) {
    real_stages(use->stages);
    if (use->size) transfer_bytes(work, use);
    else if (use->as == PG_AS_CLEAR) clear_image(work, use);
    else transfer_image(work, use);
  }
}
