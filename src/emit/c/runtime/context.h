/* ---- Creating and destroying ----------------------------------------------------------------------------------- */

#define PG_NEW(g, field, type, count) \
  if (!(field = (type *)PG_CALLOC((size_t)(count) + 1, sizeof(type)))) \
  return pg_fail(g, VK_ERROR_OUT_OF_HOST_MEMORY, "out of memory")

PG_API VkResult pg_load_functions(pg_context *g) {
  pg_create_info *info = &g->info;
#ifndef VK_NO_PROTOTYPES
  if (!info->get_instance_proc_addr) info->get_instance_proc_addr = vkGetInstanceProcAddr;
#endif
#define PG_LOAD(name, loader, handle) \
  if (!info->vk.name && loader) info->vk.name = (PFN_##name)loader(handle, #name); \
  if (!info->vk.name) return pg_refuse(g, #name " is missing: the device needs Vulkan 1.3");
#define PG_LOAD_FROM_INSTANCE(name) PG_LOAD(name, info->get_instance_proc_addr, info->instance)
#define PG_LOAD_FROM_DEVICE(name) PG_LOAD(name, info->vk.vkGetDeviceProcAddr, info->device)
  PG_INSTANCE_FUNCTIONS(PG_LOAD_FROM_INSTANCE)
  PG_DEVICE_FUNCTIONS(PG_LOAD_FROM_DEVICE)
  return VK_SUCCESS;
}

PG_API VkResult pg_settle_queues(pg_context *g) {
  const uint32_t *planned = g->plan->families;
  pg_create_info *info = &g->info;
  if (!info->queues[PG_GRAPHICS]) return pg_refuse(g, "there is no graphics queue");
  for (uint32_t queue = 0; queue < PG_DEVICE_QUEUES; queue++) {
    if (!info->queues[queue]) {
      info->queues[queue] = info->queues[PG_GRAPHICS];
      info->families[queue] = info->families[PG_GRAPHICS];
    }
    for (uint32_t other = 0; other < queue && planned[queue] != PG_NONE; other++) {
      if (planned[other] != planned[queue] || info->families[other] == info->families[queue]) continue;
      return pg_refuse(g, "two queues are of one family in the plan, which has no ownership transfers between them");
    }
  }
  return VK_SUCCESS;
}

PG_API VkResult pg_create_semaphore(pg_context *g, VkSemaphoreType type, VkSemaphore *semaphore) {
  VkSemaphoreTypeCreateInfo type_info = {VK_STRUCTURE_TYPE_SEMAPHORE_TYPE_CREATE_INFO, NULL, type, 0};
  VkSemaphoreCreateInfo info = {VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO, &type_info, 0};
  if (!*semaphore) PG_CALL(g, vkCreateSemaphore, g->info.device, &info, g->info.allocator, semaphore);
  return VK_SUCCESS;
}

PG_API VkResult pg_create_state(pg_context *g, uint32_t resource) {
  const pg_resource *planned = &g->plan->resources[resource];
  pg_state *state = &g->resources[resource];
  PG_NEW(g, state->copies, pg_copy, planned->copies);
  state->size = planned->size;
  state->extent = planned->extent;
  state->format = planned->format;
  state->flags = planned->flags;
  state->usage = planned->usage;
  state->linear = planned->tiling == VK_IMAGE_TILING_LINEAR;
  for (uint32_t queue = 0; queue < PG_DEVICE_QUEUES; queue++) {
    uint32_t known = 0;
    while (known < state->family_count && state->families[known] != g->info.families[queue]) known++;
    if (planned->shared_queues >> queue & 1 && known == state->family_count) {
      state->families[state->family_count++] = g->info.families[queue];
    }
  }
  if (planned->lifetime != PG_SWAPCHAIN) return VK_SUCCESS;
  for (uint32_t i = 0; i < g->info.frames_in_flight; i++) {
    PG_TRY(pg_create_semaphore(g, VK_SEMAPHORE_TYPE_BINARY, &state->acquired[i]));
  }
  for (uint32_t i = 0; i < PG_MAX_SWAPCHAIN_IMAGES; i++) {
    PG_TRY(pg_create_semaphore(g, VK_SEMAPHORE_TYPE_BINARY, &state->presentable[i]));
  }
  return VK_SUCCESS;
}

PG_API VkResult pg_create_semaphores(pg_context *g, uint32_t index) {
  const pg_submission *submission = &g->plan->submissions[index];
  if (submission->queue != PG_HOST) PG_TRY(pg_create_semaphore(g, VK_SEMAPHORE_TYPE_TIMELINE, &g->done[submission->queue]));
  for (uint32_t i = 0; i < submission->wait_count + submission->signal_count; i++) {
    const pg_semaphore *planned = &g->plan->semaphores[submission->first_semaphore + i];
    if (planned->kind == PG_TIMELINE) PG_TRY(pg_create_semaphore(g, VK_SEMAPHORE_TYPE_TIMELINE, &g->timelines[planned->owner]));
    else if (planned->kind == PG_READY_TO_PRESENT) g->resources[planned->owner].present_queue = submission->queue;
    else if (planned->kind == PG_IMAGE_ACQUIRED) g->resources[planned->owner].acquired_once = index < g->plan->setup_count;
  }
  return VK_SUCCESS;
}

PG_API VkResult pg_create_slot(pg_context *g, pg_slot *slot) {
  const pg_plan *plan = g->plan;
  PG_NEW(g, slot->command_buffers, VkCommandBuffer, plan->submission_count);
  PG_NEW(g, slot->events, VkEvent, plan->event_count);
  for (uint32_t i = 0; i < plan->submission_count; i++) {
    pg_queue queue = plan->submissions[i].queue;
    if (queue == PG_HOST) continue;
    VkCommandPoolCreateInfo pool = {VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO, NULL,
                                    VK_COMMAND_POOL_CREATE_TRANSIENT_BIT, g->info.families[queue]};
    if (!slot->pools[queue]) PG_CALL(g, vkCreateCommandPool, g->info.device, &pool, g->info.allocator, &slot->pools[queue]);
    VkCommandBufferAllocateInfo buffer = {VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, NULL, slot->pools[queue],
                                          VK_COMMAND_BUFFER_LEVEL_PRIMARY, 1};
    PG_CALL(g, vkAllocateCommandBuffers, g->info.device, &buffer, &slot->command_buffers[i]);
  }
  for (uint32_t i = 0; i < plan->event_count; i++) {
    VkEventCreateInfo event = {VK_STRUCTURE_TYPE_EVENT_CREATE_INFO, NULL, VK_EVENT_CREATE_DEVICE_ONLY_BIT};
    PG_CALL(g, vkCreateEvent, g->info.device, &event, g->info.allocator, &slot->events[i]);
  }
  return VK_SUCCESS;
}

PG_API bool pg_finds_validation(const pg_create_info *info) {
  VkPhysicalDeviceToolProperties tools[8];
  uint32_t count = 8;
  memset(tools, 0, sizeof tools);
  for (uint32_t i = 0; i < count; i++) tools[i].sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TOOL_PROPERTIES;
  info->vk.vkGetPhysicalDeviceToolProperties(info->physical_device, &count, tools);
  while (count > 0 && !(tools[count - 1].purposes & VK_TOOL_PURPOSE_VALIDATION_BIT)) count--;
  return count > 0;
}

PG_API VkResult pg_fill_context(pg_context *g) {
  const pg_plan *plan = g->plan;
  pg_create_info *info = &g->info;
  if (info->frames_in_flight == 0) info->frames_in_flight = 2;
  if (info->frames_in_flight > PG_MAX_FRAMES_IN_FLIGHT) return pg_refuse(g, "raise PG_MAX_FRAMES_IN_FLIGHT");
  if (plan->most_attachments > PG_MAX_COLOR_ATTACHMENTS + 2) return pg_refuse(g, "raise PG_MAX_COLOR_ATTACHMENTS");
  if (!info->record_pass) return pg_refuse(g, "there is no record_pass");
  if (plan->merges_passes && !info->prepare_rendering) return pg_refuse(g, "a plan that merges passes needs prepare_rendering");
  PG_TRY(pg_load_functions(g));
  PG_TRY(pg_settle_queues(g));

  VkPhysicalDeviceProperties properties;
  info->vk.vkGetPhysicalDeviceProperties(info->physical_device, &properties);
  info->vk.vkGetPhysicalDeviceMemoryProperties(info->physical_device, &g->memory_properties);
  g->granularity = properties.limits.bufferImageGranularity;
  g->atom_size = properties.limits.nonCoherentAtomSize;
#ifndef PG_PLAN_ONLY
  g->validating = plan->event_count > 0 && pg_finds_validation(info);
#endif

  PG_NEW(g, g->memory_barriers, VkMemoryBarrier2, plan->most_barriers);
  PG_NEW(g, g->buffer_barriers, VkBufferMemoryBarrier2, plan->most_barriers);
  PG_NEW(g, g->image_barriers, VkImageMemoryBarrier2, plan->most_barriers);
  PG_NEW(g, g->dependencies, VkDependencyInfo, plan->most_events);
  PG_NEW(g, g->events, VkEvent, plan->most_events);
  PG_NEW(g, g->waits, VkSemaphoreSubmitInfo, plan->most_semaphores + PG_MAX_EXTRA_SEMAPHORES);
  PG_NEW(g, g->signals, VkSemaphoreSubmitInfo, plan->most_semaphores + PG_MAX_EXTRA_SEMAPHORES + 1);
  PG_NEW(g, g->resources, pg_state, plan->resource_count);
  for (uint32_t i = 0; i < plan->resource_count; i++) PG_TRY(pg_create_state(g, i));
  for (uint32_t i = 0; i < plan->submission_count; i++) PG_TRY(pg_create_semaphores(g, i));
  for (uint32_t i = 0; i < info->frames_in_flight; i++) PG_TRY(pg_create_slot(g, &g->slots[i]));
  return VK_SUCCESS;
}

PG_API VkResult pg_create(pg_context *g, const pg_plan *plan, const pg_create_info *info) {
  memset(g, 0, sizeof *g);
  g->plan = plan;
  g->info = *info;
  VkResult result = pg_fill_context(g);
  const char *error = g->error;
  if (result != VK_SUCCESS) pg_destroy(g);
  return pg_fail(g, result, error);
}

PG_API void pg_destroy_semaphores(pg_context *g, const VkSemaphore *semaphores, uint32_t count) {
  for (uint32_t i = 0; i < count; i++) {
    if (semaphores[i]) g->info.vk.vkDestroySemaphore(g->info.device, semaphores[i], g->info.allocator);
  }
}

PG_API void pg_destroy_slot(pg_context *g, pg_slot *slot) {
  for (uint32_t i = 0; i < PG_DEVICE_QUEUES; i++) {
    if (slot->pools[i]) g->info.vk.vkDestroyCommandPool(g->info.device, slot->pools[i], g->info.allocator);
  }
  for (uint32_t i = 0; slot->events && slot->events[i]; i++) {
    g->info.vk.vkDestroyEvent(g->info.device, slot->events[i], g->info.allocator);
  }
  PG_FREE(slot->command_buffers);
  PG_FREE(slot->events);
}

/* It waits for the frames, but cannot for presentation or for a frame that failed halfway: idle the device first. */
PG_API void pg_destroy(pg_context *g) {
  pg_wait_idle(g);
  for (uint32_t i = 0; i < PG_MAX_FRAMES_IN_FLIGHT; i++) pg_destroy_slot(g, &g->slots[i]);
  for (uint32_t i = 0; g->resources && g->resources[i].copies; i++) {
    pg_state *state = &g->resources[i];
    for (uint32_t copy = 0; copy < g->plan->resources[i].copies; copy++) pg_drop_copy(g, &state->copies[copy]);
    pg_destroy_semaphores(g, state->acquired, PG_MAX_FRAMES_IN_FLIGHT);
    pg_destroy_semaphores(g, state->presentable, PG_MAX_SWAPCHAIN_IMAGES);
    PG_FREE(state->copies);
  }
  pg_destroy_semaphores(g, g->timelines, PG_TIMELINES);
  pg_destroy_semaphores(g, g->done, PG_DEVICE_QUEUES);
  void *arrays[] = {g->resources, g->memory_barriers, g->buffer_barriers, g->image_barriers,
                    g->dependencies, g->events, g->waits, g->signals};
  for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++) PG_FREE(arrays[i]);
  memset(g, 0, sizeof *g);
}
