/*
 * Work that the driver cannot do, or that the layer does not follow, is done by other commands. The header is left as
 * it is: its barriers pass through here, and their stages, accesses and layouts change to match.
 */
#include "replay.h"

#define STAGE_OF(name, vendor) VK_PIPELINE_STAGE_2_##name##_BIT_##vendor
#define ACCESS_OF(name, vendor) VK_ACCESS_2_##name##_BIT_##vendor

/* Newer than the oldest headers that this builds with. */
enum { ZERO_INITIALIZED = 1000620000, ASYMMETRIC_EVENT = 0x40 };

/* Few devices allow storage on a depth format. Its reads are sampled, and its writes are clears. */
static bool stores_to_depth;

bool is_storage(pg_usage usage) {
  return usage >= PG_AS_STORAGE_READ && usage <= PG_AS_STORAGE_READ_WRITE;
}

static bool is_depth_storage(const pg_use *use) {
  return is_storage(use->as) && use->range.aspectMask & DEPTH_STENCIL;
}

VkPipelineStageFlags2 real_stages(VkPipelineStageFlags2 stages) {
  const struct {
    VkPipelineStageFlags2 planned, real;
    const char *text;
  } rows[] = {
    {gpu.mesh_shaders ? 0 : STAGE_OF(TASK_SHADER, EXT) | STAGE_OF(MESH_SHADER, EXT), STAGE(VERTEX_SHADER),
     "a vertex shader stands in for task and mesh shaders"},
    {gpu.ray_tracing ? 0 : STAGE_OF(RAY_TRACING_SHADER, KHR), STAGE(COMPUTE_SHADER), "a dispatch stands in for tracing rays"},
    {STAGE_OF(ACCELERATION_STRUCTURE_BUILD, KHR), STAGE(DRAW_INDIRECT) | STAGE(COMPUTE_SHADER),
     "a dispatch stands in for an acceleration-structure build"},
    {STAGE_OF(FRAGMENT_SHADING_RATE_ATTACHMENT, KHR) | STAGE_OF(FRAGMENT_DENSITY_PROCESS, EXT), STAGE(PRE_RASTERIZATION_SHADERS),
     "sampling in the vertex shader stands in for shading-rate and density attachments"},
    {STAGE_OF(VIDEO_DECODE, KHR) | STAGE_OF(VIDEO_ENCODE, KHR), STAGE(COPY), "copies stand in for video coding"},
  };
  for (uint32_t i = 0; i < COUNT(rows); i++) {
    if (!(stages & rows[i].planned)) continue;
    stages = (stages & ~rows[i].planned) | rows[i].real;
    note(PG_NONE, rows[i].text);
  }
  return stores_to_depth && stages & STAGE(COMPUTE_SHADER) ? stages | STAGE(CLEAR) : stages;
}

static VkAccessFlags2 real_access(VkAccessFlags2 access, VkPipelineStageFlags2 stages) {
  const VkAccessFlags2 rows[][2] = {
    {ACCESS_OF(ACCELERATION_STRUCTURE_READ, KHR), ACCESS(SHADER_STORAGE_READ)},
    {ACCESS_OF(ACCELERATION_STRUCTURE_WRITE, KHR), ACCESS(SHADER_STORAGE_WRITE)},
    {ACCESS_OF(FRAGMENT_SHADING_RATE_ATTACHMENT_READ, KHR) | ACCESS_OF(FRAGMENT_DENSITY_MAP_READ, EXT), ACCESS(SHADER_SAMPLED_READ)},
    {ACCESS_OF(VIDEO_DECODE_READ, KHR) | ACCESS_OF(VIDEO_ENCODE_READ, KHR), ACCESS(TRANSFER_READ)},
    {ACCESS_OF(VIDEO_DECODE_WRITE, KHR) | ACCESS_OF(VIDEO_ENCODE_WRITE, KHR), ACCESS(TRANSFER_WRITE)},
    {ACCESS(INPUT_ATTACHMENT_READ), ACCESS(INPUT_ATTACHMENT_READ) | ACCESS(SHADER_SAMPLED_READ)},
  };
  for (uint32_t i = 0; i < COUNT(rows); i++) {
    if (access & rows[i][0]) access = (access & ~rows[i][0]) | rows[i][1];
  }
  if (stores_to_depth && access & ACCESS(SHADER_STORAGE_READ)) access |= ACCESS(SHADER_SAMPLED_READ);
  if (stores_to_depth && access & ACCESS(SHADER_STORAGE_WRITE) && stages & STAGE(CLEAR)) access |= ACCESS(TRANSFER_WRITE);
  return access;
}

VkImageLayout real_layout(VkImageLayout layout) {
  switch ((int)layout) {
  case VK_IMAGE_LAYOUT_VIDEO_DECODE_DST_KHR:
  case VK_IMAGE_LAYOUT_VIDEO_DECODE_DPB_KHR:
  case VK_IMAGE_LAYOUT_VIDEO_ENCODE_SRC_KHR:
  case VK_IMAGE_LAYOUT_VIDEO_ENCODE_DPB_KHR:
  case VK_IMAGE_LAYOUT_VIDEO_ENCODE_QUANTIZATION_MAP_KHR:
  case VK_IMAGE_LAYOUT_FRAGMENT_SHADING_RATE_ATTACHMENT_OPTIMAL_KHR:
  case VK_IMAGE_LAYOUT_FRAGMENT_DENSITY_MAP_OPTIMAL_EXT:
  case VK_IMAGE_LAYOUT_SHARED_PRESENT_KHR:
    note(PG_NONE, "GENERAL stands in for the video, shading-rate, density and shared-present layouts");
    return VK_IMAGE_LAYOUT_GENERAL;
  case ZERO_INITIALIZED:
    note(PG_NONE, "UNDEFINED stands in for ZERO_INITIALIZED");
    return VK_IMAGE_LAYOUT_UNDEFINED;
  case VK_IMAGE_LAYOUT_PRESENT_SRC_KHR:
    return gpu.swapchain ? layout : VK_IMAGE_LAYOUT_GENERAL;
  case VK_IMAGE_LAYOUT_RENDERING_LOCAL_READ:
    if (!gpu.local_read) give_up("the plan needs local read, which this device lacks");
    return layout;
  case VK_IMAGE_LAYOUT_ATTACHMENT_FEEDBACK_LOOP_OPTIMAL_EXT:
    if (!gpu.feedback_loops) give_up("the plan needs the feedback-loop layout, which this device lacks");
    return layout;
  default:
    return layout;
  }
}

pg_usage real_usage(const pg_use *use) {
  if (is_depth_storage(use)) {
    note(use->resource, "sampling and clears stand in for storage on a depth format");
    return use->traits & PG_WRITES ? PG_AS_CLEAR : PG_AS_SAMPLED;
  }
  switch (use->as) {
  case PG_AS_TRACE:
    note(PG_NONE, "a storage buffer stands in for each acceleration structure");
    return PG_AS_STORAGE_READ;
  case PG_AS_BUILD_INPUT:
  case PG_AS_BUILD_SRC: return PG_AS_STORAGE_READ;
  case PG_AS_BUILD_DST: return PG_AS_STORAGE_WRITE;
  case PG_AS_BUILD_SCRATCH: return PG_AS_STORAGE_READ_WRITE;
  case PG_AS_SHADING_RATE:
  case PG_AS_DENSITY_MAP: return PG_AS_SAMPLED;
  default: return use->as < PG_AS_DECODE_SRC ? use->as : use->traits & PG_WRITES ? PG_AS_COPY_DST : PG_AS_COPY_SRC;
  }
}

static uint32_t resource_of(VkBuffer buffer) {
  for (uint32_t resource = 0;; resource++) {
    for (uint32_t i = 0; i < graph.plan->resources[resource].copies; i++) {
      if (graph.resources[resource].copies[i].buffer == buffer) return resource;
    }
  }
}

#define ADAPT_MASKS(barrier) \
  barrier->srcStageMask = real_stages(barrier->srcStageMask); \
  barrier->dstStageMask = real_stages(barrier->dstStageMask); \
  barrier->srcAccessMask = real_access(barrier->srcAccessMask, barrier->srcStageMask); \
  barrier->dstAccessMask = real_access(barrier->dstAccessMask, barrier->dstStageMask)

static void adapt_family(uint32_t *family) {
  if (*family != VK_QUEUE_FAMILY_FOREIGN_EXT || gpu.foreign) return;
  note(PG_NONE, "the external family stands in for the foreign one");
  *family = VK_QUEUE_FAMILY_EXTERNAL;
}

/* In place: the header spells its barriers out anew for each command. */
static const VkDependencyInfo *adapt(const VkDependencyInfo *info) {
  if (info->dependencyFlags & ASYMMETRIC_EVENT) give_up("asymmetric events cannot be replayed");
  if (info->dependencyFlags & PG_TRANSFERS_USE_ALL_STAGES && !gpu.maintenance8) {
    give_up("the plan needs maintenance8, which this device lacks");
  }
  for (uint32_t i = 0; i < info->memoryBarrierCount; i++) {
    VkMemoryBarrier2 *barrier = (VkMemoryBarrier2 *)&info->pMemoryBarriers[i];
    ADAPT_MASKS(barrier);
  }
  for (uint32_t i = 0; i < info->bufferMemoryBarrierCount; i++) {
    VkBufferMemoryBarrier2 *barrier = (VkBufferMemoryBarrier2 *)&info->pBufferMemoryBarriers[i];
    uint32_t resource = resource_of(barrier->buffer);
    ADAPT_MASKS(barrier);
    adapt_family(&barrier->srcQueueFamilyIndex);
    adapt_family(&barrier->dstQueueFamilyIndex);
    VkDeviceSize start = real_offset(resource, barrier->offset);
    if (barrier->size != VK_WHOLE_SIZE) barrier->size = real_offset(resource, barrier->offset + barrier->size) - start;
    barrier->offset = start;
  }
  for (uint32_t i = 0; i < info->imageMemoryBarrierCount; i++) {
    VkImageMemoryBarrier2 *barrier = (VkImageMemoryBarrier2 *)&info->pImageMemoryBarriers[i];
    ADAPT_MASKS(barrier);
    adapt_family(&barrier->srcQueueFamilyIndex);
    adapt_family(&barrier->dstQueueFamilyIndex);
    barrier->oldLayout = real_layout(barrier->oldLayout);
    barrier->newLayout = real_layout(barrier->newLayout);
  }
  return info;
}

static VKAPI_ATTR void VKAPI_CALL pipeline_barrier(VkCommandBuffer commands, const VkDependencyInfo *info) {
  vkCmdPipelineBarrier2(commands, adapt(info));
}

static VKAPI_ATTR void VKAPI_CALL set_event(VkCommandBuffer commands, VkEvent event, const VkDependencyInfo *info) {
  vkCmdSetEvent2(commands, event, adapt(info));
}

static VKAPI_ATTR void VKAPI_CALL wait_events(VkCommandBuffer commands, uint32_t count, const VkEvent *events,
                                              const VkDependencyInfo *infos) {
  for (uint32_t i = 0; i < count; i++) adapt(&infos[i]);
  vkCmdWaitEvents2(commands, count, events, infos);
}

static VKAPI_ATTR void VKAPI_CALL reset_event(VkCommandBuffer commands, VkEvent event, VkPipelineStageFlags2 stages) {
  vkCmdResetEvent2(commands, event, real_stages(stages));
}

void intercept_barriers(const pg_plan *plan, pg_functions *vk) {
  stores_to_depth = false;
  for (uint32_t i = 0; i < plan->use_count; i++) stores_to_depth |= is_depth_storage(&plan->uses[i]);
  vk->vkCmdPipelineBarrier2 = pipeline_barrier;
  vk->vkCmdSetEvent2 = set_event;
  vk->vkCmdWaitEvents2 = wait_events;
  vk->vkCmdResetEvent2 = reset_event;
}
