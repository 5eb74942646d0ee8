/* The graph's resources as this device can make them. They are small: a hazard does not depend on size. */
#include "replay.h"

enum { LARGEST_BUFFER = 2048 };

VkImageCreateInfo *image_infos;

VkExtent3D small_extent(uint32_t resource, uint32_t limit) {
  const pg_resource *image = &graph.plan->resources[resource];
  uint32_t *sides[3], longest = 0;
  VkExtent3D extent = image->extent;
  sides[0] = &extent.width, sides[1] = &extent.height, sides[2] = &extent.depth;
  for (uint32_t i = 1; i < 3; i++) longest = *sides[i] > *sides[longest] ? i : longest;
  for (uint32_t i = 0; i < 3; i++) {
    bool holds_mips = i == longest || image->flags & VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT;
    uint32_t most = holds_mips ? (uint32_t)pg_max(limit, 1u << (image->mips - 1)) : limit;
    if (*sides[i] <= most) continue;
    *sides[i] = most;
    note(PG_NONE, "images are made smaller, with the same mips and layers");
  }
  return extent;
}

/* Walks the plan's uses of a resource, and then its owner's. */
static const pg_use *next_use(uint32_t resource, uint32_t *position) {
  while (*position < graph.plan->use_count + current->outside_count) {
    uint32_t at = (*position)++, planned = graph.plan->use_count;
    const pg_use *use = at < planned ? &graph.plan->uses[at] : &current->outside[at - planned].use;
    if (use->resource == resource) return use;
  }
  return NULL;
}

static bool is_supported(const VkImageCreateInfo *info, VkFormatFeatureFlags features) {
  VkImageFormatProperties limits;
  VkFormatProperties format;
  vkGetPhysicalDeviceFormatProperties(gpu.physical, info->format, &format);
  VkFormatFeatureFlags has = info->tiling == VK_IMAGE_TILING_LINEAR ? format.linearTilingFeatures : format.optimalTilingFeatures;
  return (has & features) == features &&
         vkGetPhysicalDeviceImageFormatProperties(gpu.physical, info->format, info->imageType, info->tiling, info->usage,
                                                  info->flags, &limits) == VK_SUCCESS &&
         limits.sampleCounts & info->samples && limits.maxMipLevels >= info->mipLevels && limits.maxArrayLayers >= info->arrayLayers;
}

static VkFormat common_format(const ResourceFacts *facts) {
  const VkFormat colors[] = {VK_FORMAT_R8G8B8A8_UNORM, VK_FORMAT_R8G8B8A8_UINT, VK_FORMAT_R8G8B8A8_SINT};
  if (facts->aspects == VK_IMAGE_ASPECT_COLOR_BIT) return colors[facts->numeric];
  if (facts->aspects == VK_IMAGE_ASPECT_DEPTH_BIT) return VK_FORMAT_D32_SFLOAT;
  if (facts->aspects == DEPTH_STENCIL) return VK_FORMAT_D32_SFLOAT_S8_UINT;
  if (facts->aspects == VK_IMAGE_ASPECT_STENCIL_BIT) return VK_FORMAT_S8_UINT;
  return facts->planes[2].format ? VK_FORMAT_G8_B8_R8_3PLANE_420_UNORM : VK_FORMAT_G8_B8R8_2PLANE_420_UNORM;
}

static void make_supported(uint32_t resource, VkImageCreateInfo *info, VkFormatFeatureFlags features) {
  const VkImageCreateInfo planned = *info;
  /* Each bit of `change` is one substitution, the mildest lowest. */
  for (uint32_t change = 0; change < 16; change++) {
    *info = planned;
    if (change & 1 && planned.samples > 1) info->samples = VK_SAMPLE_COUNT_4_BIT;
    if (change & 2 && graph.plan->resources[resource].planes) info->flags |= VK_IMAGE_CREATE_EXTENDED_USAGE_BIT;
    if (change & 4) info->format = common_format(&current->resources[resource]);
    if (change & 8) info->tiling = VK_IMAGE_TILING_OPTIMAL;
    if (!is_supported(info, features)) continue;
    if (change & 1) note(resource, "4 samples stand in for a count that the device lacks");
    if (change & 2) note(resource, "EXTENDED_USAGE is added, for a use that only its planes' formats have");
    if (change & 4) note(resource, "a common format stands in for one that the device cannot use this way");
    if (change & 8) note(resource, "optimal tiling stands in for linear");
    return;
  }
  say("  the image \"%s\" cannot be made", graph.plan->resources[resource].name);
  give_up("the device has no format for these uses");
}

void adapt_image(pg_context *g, uint32_t resource, VkImageCreateInfo *info) {
  const VkImageUsageFlags replaced =
    VK_IMAGE_USAGE_FRAGMENT_SHADING_RATE_ATTACHMENT_BIT_KHR | VK_IMAGE_USAGE_FRAGMENT_DENSITY_MAP_BIT_EXT |
    VK_IMAGE_USAGE_VIDEO_DECODE_DST_BIT_KHR | VK_IMAGE_USAGE_VIDEO_DECODE_DPB_BIT_KHR | VK_IMAGE_USAGE_VIDEO_ENCODE_SRC_BIT_KHR |
    VK_IMAGE_USAGE_VIDEO_ENCODE_DPB_BIT_KHR | VK_IMAGE_USAGE_VIDEO_ENCODE_QUANTIZATION_DELTA_MAP_BIT_KHR;
  VkFormatFeatureFlags features = 0;
  uint32_t position = 0;
  for (const pg_use *use; (use = next_use(resource, &position));) {
    pg_usage real = real_usage(use);
    bool is_lazy = info->usage & VK_IMAGE_USAGE_TRANSIENT_ATTACHMENT_BIT;
    bool is_owners = position > g->plan->use_count;
    if (is_owners) info->usage |= use->view_usage;
    if (is_owners && info->imageType == VK_IMAGE_TYPE_3D && use->view_type != VK_IMAGE_VIEW_TYPE_3D) {
      info->flags |= VK_IMAGE_CREATE_2D_ARRAY_COMPATIBLE_BIT;
    }
    if (use->as == PG_AS_INPUT_ATTACHMENT && !is_lazy) info->usage |= VK_IMAGE_USAGE_SAMPLED_BIT;
    if (real != use->as) info->usage |= real == PG_AS_SAMPLED ? VK_IMAGE_USAGE_SAMPLED_BIT : VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT;
    if (real == PG_AS_BLIT_SRC) features |= VK_FORMAT_FEATURE_BLIT_SRC_BIT;
    if (real == PG_AS_BLIT_DST) features |= VK_FORMAT_FEATURE_BLIT_DST_BIT;
    if (real == PG_AS_RESOLVE_DST) features |= VK_FORMAT_FEATURE_COLOR_ATTACHMENT_BIT;
    if (real < PG_AS_COPY_SRC && g->plan->resources[resource].planes && !use->plane_format) {
      note(PG_NONE, "a multi-planar image is sampled plane by plane, with no conversion");
      info->flags |= VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT;
    }
  }
  info->usage &= ~replaced;
  if (current->resources[resource].aspects & DEPTH_STENCIL) info->usage &= ~VK_IMAGE_USAGE_STORAGE_BIT;
  if (!info->usage) info->usage = VK_IMAGE_USAGE_TRANSFER_SRC_BIT;
  info->flags &= ~VK_IMAGE_CREATE_VIDEO_PROFILE_INDEPENDENT_BIT_KHR;
  info->initialLayout = current->resources[resource].preinitialized ? VK_IMAGE_LAYOUT_PREINITIALIZED : real_layout(info->initialLayout);
  make_supported(resource, info, features);
  image_infos[resource] = *info;
}

static bool is_repacked(const ResourceFacts *facts) {
  for (uint32_t i = 0; i < facts->cut_count; i++) {
    if (facts->cuts[i] % PIECE != 0 || facts->cuts[i] > LARGEST_BUFFER) return true;
  }
  return false;
}

VkDeviceSize real_offset(uint32_t resource, VkDeviceSize offset) {
  const ResourceFacts *facts = &current->resources[resource];
  if (!is_repacked(facts)) return offset;
  note(PG_NONE, "large or unaligned buffers are repacked, with 256 bytes for each piece that their ranges cut");
  uint32_t piece = 0;
  while (piece < facts->cut_count && facts->cuts[piece] < offset) piece++;
  return (VkDeviceSize)piece * PIECE;
}

void adapt_buffer(pg_context *g, uint32_t resource, VkBufferCreateInfo *info) {
  const VkBufferUsageFlags replaced = VK_BUFFER_USAGE_ACCELERATION_STRUCTURE_STORAGE_BIT_KHR |
                                      VK_BUFFER_USAGE_ACCELERATION_STRUCTURE_BUILD_INPUT_READ_ONLY_BIT_KHR |
                                      VK_BUFFER_USAGE_VIDEO_DECODE_SRC_BIT_KHR | VK_BUFFER_USAGE_VIDEO_ENCODE_DST_BIT_KHR;
  /* Every usage from TRANSFER_SRC to INDIRECT_BUFFER. */
  const VkBufferUsageFlags any = 2 * VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT - 1;
  uint32_t position = 0;
  for (const pg_use *use; (use = next_use(resource, &position));) {
    if (position > g->plan->use_count || real_usage(use) != use->as) info->usage |= any;
  }
  info->usage &= ~replaced;
  if (!info->usage) info->usage = VK_BUFFER_USAGE_TRANSFER_SRC_BIT;
  info->size = real_offset(resource, info->size);
}

VkImageAspectFlags first_aspect(VkImageAspectFlags aspects) {
  return aspects & (0 - aspects);
}

pg_use aspect_of(const pg_use *use, VkImageAspectFlags aspect) {
  const ResourceFacts *facts = &current->resources[use->resource];
  pg_use part = *use;
  part.range.aspectMask = aspect;
  if (aspect < VK_IMAGE_ASPECT_PLANE_0_BIT) return part;
  uint32_t plane = aspect / VK_IMAGE_ASPECT_PLANE_1_BIT;
  bool substituted = image_infos[use->resource].format != graph.plan->resources[use->resource].format;
  VkFormat common = plane == 1 && !facts->planes[2].format ? VK_FORMAT_R8G8_UNORM : VK_FORMAT_R8_UNORM;
  part.plane_format = substituted ? common : facts->planes[plane].format;
  return part;
}

VkImageView view_of(const pg_use *use) {
  pg_view view;
  VkImageView handle;
  pg_view_info(&graph, use, pg_copy_of(&graph, use), &view);
  MUST(vkCreateImageView(gpu.device, &view.info, NULL, &handle));
  keep_until_end(VK_OBJECT_TYPE_IMAGE_VIEW, (uint64_t)handle);
  name_object(VK_OBJECT_TYPE_IMAGE_VIEW, (uint64_t)handle, graph.plan->resources[use->resource].name);
  return handle;
}
