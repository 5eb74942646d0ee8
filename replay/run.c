/* Drives one header as an engine would, with three frames in flight. */
#include "replay.h"

enum { SIDE = 32, RESIZED_SIDE = 48 };

const Case *current;
pg_context graph;

#define FOR_RESOURCES(resource, wanted) \
  for (uint32_t resource = 0; resource < graph.plan->resource_count; resource++) \
    if (graph.plan->resources[resource].lifetime == wanted)

/* Every write is of zeros, and so is all memory at first: an indirect command finds no huge count to hang on. */
static VKAPI_ATTR VkResult VKAPI_CALL allocate_zeroed(VkDevice device, const VkMemoryAllocateInfo *info,
                                                      const VkAllocationCallbacks *allocator, VkDeviceMemory *memory) {
  MUST(vkAllocateMemory(device, info, allocator, memory));
  VkBuffer buffer;
  VkMemoryRequirements needs;
  MUST(vkCreateBuffer(device, &(VkBufferCreateInfo){
    TYPE(BUFFER_CREATE_INFO), .size = info->allocationSize, .usage = VK_BUFFER_USAGE_TRANSFER_DST_BIT}, NULL, &buffer));
  vkGetBufferMemoryRequirements(device, buffer, &needs);
  if (needs.memoryTypeBits >> info->memoryTypeIndex & 1 && needs.size <= info->allocationSize) {
    VkCommandBuffer commands = begin_commands(gpu.graphics_family);
    MUST(vkBindBufferMemory(device, buffer, *memory, 0));
    vkCmdFillBuffer(commands, buffer, 0, VK_WHOLE_SIZE, 0);
    submit_commands(gpu.graphics_queue, commands);
    MUST(vkQueueWaitIdle(gpu.graphics_queue));
  }
  vkDestroyBuffer(device, buffer, NULL);
  return VK_SUCCESS;
}

static void create_context(bool *flags) {
  const pg_plan *plan = current->plan();
  pg_create_info info = {.instance = gpu.instance, .physical_device = gpu.physical, .device = gpu.device, .user = flags,
                         .frames_in_flight = FRAMES_IN_FLIGHT, .prepare_image = adapt_image, .prepare_buffer = adapt_buffer};
  choose_queues(current, options.queues, &info);
  intercept_barriers(plan, &info.vk);
  intercept_semaphores(&info.vk);
  intercept_passes(&info);
  for (uint32_t i = 0; i < plan->use_count; i++) {
    if (plan->uses[i].as == PG_AS_INDIRECT) info.vk.vkAllocateMemory = allocate_zeroed;
  }
  for (uint32_t i = 0; i < current->outside_count; i++) {
    if (current->outside[i].use.as == PG_AS_INDIRECT) info.vk.vkAllocateMemory = allocate_zeroed;
  }
  MUST(pg_create(&graph, plan, &info));
}

static void name_resources(void) {
  for (uint32_t resource = 0; resource < graph.plan->resource_count; resource++) {
    const pg_resource *planned = &graph.plan->resources[resource];
    for (uint32_t i = 0; i < planned->copies && planned->lifetime != PG_SWAPCHAIN; i++) {
      const pg_copy *copy = &graph.resources[resource].copies[i];
      if (copy->image) name_object(VK_OBJECT_TYPE_IMAGE, (uint64_t)copy->image, planned->name);
      if (copy->buffer) name_object(VK_OBJECT_TYPE_BUFFER, (uint64_t)copy->buffer, planned->name);
    }
  }
}

/* The second time, every other persistent image is kept: `setup` must leave those as they are. */
static void size_images(bool again) {
  bool keeps = false;
  for (uint32_t resource = 0; resource < graph.plan->resource_count; resource++) {
    const pg_resource *planned = &graph.plan->resources[resource];
    if (planned->type != PG_IMAGE || planned->lifetime == PG_UNUSED || (again && planned->lifetime == PG_IMPORTED)) continue;
    if (again && planned->lifetime == PG_PERSISTENT && !(keeps = !keeps)) continue;
    MUST(pg_resize_image(&graph, resource, small_extent(resource, again ? RESIZED_SIDE : SIDE)));
  }
}

static void set_up(void) {
  MUST(pg_allocate(&graph));
  FOR_RESOURCES(resource, PG_PERSISTENT) {
    if (graph.resources[resource].needs_setup) bring_to_arrival_layouts(resource);
  }
  FOR_RESOURCES(resource, PG_SWAPCHAIN) {
    create_swapchain(resource);
    if (graph.resources[resource].acquired_once) acquire_image(resource);
  }
  hand_over_imports();
  name_resources();
  MUST(pg_setup(&graph));
}

/* All on, twice; all off; all on; and then mixtures. */
static bool flag_in_frame(uint32_t flag, uint32_t frame) {
  if (frame < 4) return frame != 2;
  return ((flag + 1) >> (frame - 4) / 2 % 8 & 1) == frame % 2;
}

static void run_frame(bool *flags) {
  for (uint32_t flag = 0; flag < graph.plan->flag_count; flag++) flags[flag] = flag_in_frame(flag, (uint32_t)graph.frame);
  MUST(pg_begin_frame(&graph));
  hand_over_imports();
  name_resources();
  FOR_RESOURCES(resource, PG_SWAPCHAIN) {
    if (!graph.resources[resource].acquired_once) acquire_image(resource);
  }
  make_outside_accesses(false);
  MUST(pg_submit_frame(&graph, flags));
  make_outside_accesses(true);
  FOR_RESOURCES(resource, PG_SWAPCHAIN) present_image(resource);
}

void run_case(const Case *which) {
  const pg_plan *plan = which->plan();
  const uint32_t frames = options.frames ? options.frames : plan->flag_count > 0 ? 8 : FRAMES_IN_FLIGHT + 2;
  const uint32_t errors_before = error_count;
  bool *flags = calloc(plan->flag_count + 1, sizeof *flags);
  image_infos = calloc(plan->resource_count + 1, sizeof *image_infos);
  if (!flags || !image_infos) give_up("out of memory");
  current = which;
  forget_notes();
  create_context(flags);
  size_images(false);
  create_imports(frames);
  set_up();
  /* One fault would be told again in every frame. */
  for (uint32_t frame = 0; frame < frames && error_count == errors_before; frame++) {
    if (options.resize && frame == (frames + 1) / 2) {
      MUST(vkDeviceWaitIdle(gpu.device));
      destroy_swapchains();
      size_images(true);
      set_up();
    }
    run_frame(flags);
  }
  MUST(vkDeviceWaitIdle(gpu.device));
  free_scratch();
  destroy_swapchains();
  destroy_imports();
  pg_destroy(&graph);
  free(image_infos);
  free(flags);
}
