/*
 * Runs FRAME_plan() on a driver that is made up here, to be awkward in ways that lavapipe is not: odd sizes and
 * alignments, a large granularity, several memory types, memory that is not coherent, and calls that fail.
 * It prints what the header does. Arguments: a seed, and the number of the call that is to fail, if any.
 */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

static long heap_calls, heap_blocks;
#define PG_CALLOC(count, size) (heap_calls++, heap_blocks++, calloc(count, size))
#define PG_FREE(pointer) (heap_blocks -= (pointer) != NULL, free(pointer))
#define VK_NO_PROTOTYPES
#include "frame.h"

enum { GRANULARITY = 4096, ATOM = 128 };

typedef struct Object {
  VkMemoryRequirements needs[3];
  uint32_t resource;
  int linear;
} Object;

static pg_context g;
static uint32_t seed, creating;
static long calls, failing_call = -1, objects;

static uint32_t roll(uint32_t sides) {
  seed = seed * 1664525 + 1013904223;
  return (seed >> 12) % sides;
}

static VkResult attempt(void) {
  return calls++ == failing_call ? VK_ERROR_OUT_OF_DEVICE_MEMORY : VK_SUCCESS;
}

static VkResult create(VkDevice device, const void *info, const void *allocator, Object **made) {
  if (attempt()) return VK_ERROR_OUT_OF_DEVICE_MEMORY;
  Object *object = *made = calloc(1, sizeof **made);
  const VkImageCreateInfo *image = info;
  /* Types 0 and 1 are device-local, and 2 is host-visible. */
  uint32_t types = 4 | (1 + roll(3));
  for (int i = 0; i < 3; i++) object->needs[i] = (VkMemoryRequirements){1 + roll(1 << (4 + roll(16))), 1u << roll(14), types};
  object->resource = creating;
  object->linear = image->sType != VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO || image->tiling == VK_IMAGE_TILING_LINEAR;
  if (image->sType == VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO) {
    const VkMemoryAllocateInfo *memory = info;
    object->needs[0] = (VkMemoryRequirements){memory->allocationSize, 1, 1u << memory->memoryTypeIndex};
  }
  objects++;
  return VK_SUCCESS;
}

static void destroy(VkDevice device, Object *object, const void *allocator) {
  objects--;
  free(object);
}

static uint32_t plane_of(const void *chain) {
  return chain ? ((const VkBindImagePlaneMemoryInfo *)chain)->planeAspect / VK_IMAGE_ASPECT_PLANE_1_BIT : 0;
}

static void buffer_needs(VkDevice device, Object *buffer, VkMemoryRequirements *needs) {
  *needs = buffer->needs[0];
}

static void image_needs(VkDevice device, const VkImageMemoryRequirementsInfo2 *info, VkMemoryRequirements2 *needs) {
  needs->memoryRequirements = ((Object *)info->image)->needs[plane_of(info->pNext)];
}

static VkResult bind(Object *object, uint32_t plane, Object *memory, VkDeviceSize offset) {
  const VkMemoryRequirements *needs = &object->needs[plane];
  int fits = offset % needs->alignment == 0 && offset + needs->size <= memory->needs[0].size &&
             needs->memoryTypeBits & memory->needs[0].memoryTypeBits;
  printf("[\"bind\", %u, \"%p\", %lu, %lu, %d, %d]\n", object->resource, (void *)memory, offset, needs->size, object->linear, fits);
  return attempt();
}

static VkResult bind_buffer(VkDevice device, Object *buffer, Object *memory, VkDeviceSize offset) {
  return bind(buffer, 0, memory, offset);
}

static VkResult bind_images(VkDevice device, uint32_t count, const VkBindImageMemoryInfo *infos) {
  for (uint32_t i = 0; i < count; i++) {
    PG_TRY(bind((Object *)infos[i].image, plane_of(infos[i].pNext), (Object *)infos[i].memory, infos[i].memoryOffset));
  }
  return VK_SUCCESS;
}

static VkResult map(VkDevice device, Object *memory, VkDeviceSize offset, VkDeviceSize size, VkFlags flags, void **mapped) {
  *mapped = memory;
  return memory->needs[0].memoryTypeBits == 4 ? attempt() : VK_ERROR_MEMORY_MAP_FAILED;
}

static VkResult reach_host(const char *what, const VkMappedMemoryRange *range) {
  printf("[\"%s\", %d]\n", what, range->offset % ATOM == 0 && range->size % ATOM == 0);
  return attempt();
}

static VkResult flush(VkDevice device, uint32_t count, const VkMappedMemoryRange *range) {
  return reach_host("flush", range);
}

static VkResult invalidate(VkDevice device, uint32_t count, const VkMappedMemoryRange *range) {
  return reach_host("invalidate", range);
}

static VkResult allocate_commands(VkDevice device, const void *info, VkCommandBuffer *commands) {
  *commands = (VkCommandBuffer)&g;
  return attempt();
}

static void barrier(VkCommandBuffer commands, const VkDependencyInfo *info) {
  for (uint32_t i = 0; i < info->imageMemoryBarrierCount; i++) {
    const VkImageMemoryBarrier2 *image = &info->pImageMemoryBarriers[i];
    if (image->oldLayout == image->newLayout) continue;
    printf("[\"transition\", %u, %d]\n", ((Object *)image->image)->resource, image->srcQueueFamilyIndex != image->dstQueueFamilyIndex);
  }
  for (uint32_t i = 0; i < info->bufferMemoryBarrierCount; i++) {
    printf("[\"buffer barrier\", %d]\n", info->pBufferMemoryBarriers[i].size == VK_WHOLE_SIZE);
  }
  printf("[\"barrier\", %u]\n", info->memoryBarrierCount + info->bufferMemoryBarrierCount + info->imageMemoryBarrierCount);
}

static VkResult submit(VkQueue queue, uint32_t count, const VkSubmitInfo2 *info, VkFence fence) {
  int own_waits = 0, own_signals = 0;
  for (uint32_t i = 0; i < info->waitSemaphoreInfoCount; i++) own_waits += info->pWaitSemaphoreInfos[i].semaphore == (VkSemaphore)&g;
  for (uint32_t i = 0; i < info->signalSemaphoreInfoCount; i++) own_signals += info->pSignalSemaphoreInfos[i].semaphore == (VkSemaphore)&g;
  printf("[\"submit\", %d, %d, %d]\n", own_waits, own_signals, fence != VK_NULL_HANDLE);
  return attempt();
}

static void properties(VkPhysicalDevice device, VkPhysicalDeviceProperties *properties) {
  *properties = (VkPhysicalDeviceProperties){.limits = {.bufferImageGranularity = GRANULARITY, .nonCoherentAtomSize = ATOM}};
}

static void memory_properties(VkPhysicalDevice device, VkPhysicalDeviceMemoryProperties *properties) {
  *properties = (VkPhysicalDeviceMemoryProperties){.memoryTypeCount = 3, .memoryTypes = {
    {VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT}, {VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT}, {VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT}}};
}

static void nothing(void) {}

static PFN_vkVoidFunction look_up(VkInstance instance, const char *name) {
  const struct {
    const char *start;
    void *function;
  } rows[] = {
    {"vkGetDeviceProcAddr", look_up}, {"vkGetPhysicalDeviceProperties", properties}, {"vkGetPhysicalDeviceMemory", memory_properties},
    {"vkCreate", create}, {"vkAllocateMemory", create}, {"vkDestroy", destroy}, {"vkFreeMemory", destroy},
    {"vkGetBufferMemory", buffer_needs}, {"vkGetImageMemory", image_needs}, {"vkBindBuffer", bind_buffer}, {"vkBindImage", bind_images},
    {"vkMap", map}, {"vkFlush", flush}, {"vkInvalidate", invalidate}, {"vkAllocateCommand", allocate_commands},
    {"vkCmdPipelineBarrier2", barrier}, {"vkCmd", nothing}, {"vkQueueSubmit2", submit}, {"vk", attempt},
  };
  for (int i = 0;; i++) {
    if (strncmp(name, rows[i].start, strlen(rows[i].start)) == 0) return (PFN_vkVoidFunction)rows[i].function;
  }
}

static void note_resource(pg_context *context, uint32_t resource, void *info) {
  creating = resource;
}

static void note_buffer(pg_context *context, uint32_t resource, VkBufferCreateInfo *info) {
  printf("[\"buffer\", %lu]\n", info->size);
  creating = resource;
}

static void record_pass(pg_context *context, uint32_t pass, VkCommandBuffer commands) {
  printf("[\"pass\", %u]\n", pass);
  for (uint32_t i = 0; i < context->plan->passes[pass].use_count; i++) {
    const pg_use *use = pg_use_of(context, pass, i);
    if (use->age > 0) printf("[\"history\", %u, %d]\n", pg_copy_of(context, use), pg_has_history(context, use));
  }
}

static void prepare_submit(pg_context *context, pg_submit *submit) {
  if (submit->first_on_queue) pg_add_wait(submit, (VkSemaphore)&g, 1, VK_PIPELINE_STAGE_2_COPY_BIT);
  while (submit->last_on_queue && pg_add_signal(submit, (VkSemaphore)&g, 1, VK_PIPELINE_STAGE_2_COPY_BIT)) {}
  if (submit->last_on_queue) submit->fence = (VkFence)&g;
}

static VkResult run_frames(int count) {
  static const Object image;
  long heap_calls_before = heap_calls;
  for (int frame = 0; frame < count; frame++) {
    puts("[\"frame\"]");
    for (uint32_t i = 0; i < FRAME_NUM_RESOURCES; i++) {
      if (g.plan->resources[i].lifetime == PG_SWAPCHAIN) PG_TRY(pg_set_swapchain_image(&g, i, (VkImage)&image, 0));
    }
    PG_TRY(pg_submit_frame(&g, NULL));
  }
  printf("[\"allocations in frames\", %ld]\n", heap_calls - heap_calls_before);
  return VK_SUCCESS;
}

/* All of the plan's queues are one here. If the first resource is an image, it and the last, a buffer, are resized. */
static VkResult run(void) {
  pg_create_info info = {.queues = {(VkQueue)&g}, .get_instance_proc_addr = look_up, .record_pass = record_pass,
                         .prepare_image = (void *)note_resource, .prepare_buffer = note_buffer, .prepare_submit = prepare_submit};
  PG_TRY(pg_create(&g, frame_plan(), &info));
  printf("[\"too early\", %d]\n", pg_submit_frame(&g, NULL));
  PG_TRY(pg_allocate(&g));
  PG_TRY(pg_setup(&g));
  PG_TRY(run_frames(3));
  if (g.plan->resources[0].type != PG_IMAGE) return VK_SUCCESS;
  puts("[\"resize\"]");
  PG_TRY(pg_resize_image(&g, 0, (VkExtent3D){4096, 4096, 1}));
  PG_TRY(pg_resize_buffer(&g, FRAME_NUM_RESOURCES - 1, 5000));
  printf("[\"bad sizes\", %d, %d, %d]\n", pg_resize_image(&g, 0, (VkExtent3D){0, 1, 1}), pg_resize_buffer(&g, 0, 1),
         pg_resize_buffer(&g, FRAME_NUM_RESOURCES - 1, 0));
  PG_TRY(pg_allocate(&g));
  PG_TRY(pg_setup(&g));
  return run_frames(2);
}

int main(int count, char **arguments) {
  seed = (uint32_t)atoi(arguments[1]);
  if (count > 2) failing_call = atol(arguments[2]);
  VkResult result = run();
  printf("[\"result\", %d, \"%s\", %ld]\n", result, result ? g.error : "", calls);
  failing_call = -1;
  pg_destroy(&g);
  printf("[\"left over\", %ld, %ld]\n", objects, heap_blocks);
  return 0;
}
