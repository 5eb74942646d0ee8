/* ---- Submitting ------------------------------------------------------------------------------------------------ */

PG_API VkSemaphore pg_acquire_semaphore(const pg_context *g, uint32_t swapchain) {
  return g->resources[swapchain].acquired[g->frame % g->info.frames_in_flight];
}

/* One for each image: only acquiring an image again proves that its last presentation has used the semaphore up. */
PG_API VkSemaphore pg_present_semaphore(const pg_context *g, uint32_t swapchain) {
  return g->resources[swapchain].presentable[g->resources[swapchain].present_index];
}

PG_API VkQueue pg_present_queue(const pg_context *g, uint32_t swapchain) {
  return g->info.queues[g->resources[swapchain].present_queue];
}

PG_API VkResult pg_set_swapchain_image(pg_context *g, uint32_t swapchain, VkImage image, uint32_t image_index) {
  if (image_index >= PG_MAX_SWAPCHAIN_IMAGES) return pg_refuse(g, "raise PG_MAX_SWAPCHAIN_IMAGES");
  pg_set_image(g, swapchain, 0, image);
  g->resources[swapchain].present_index = image_index;
  return VK_SUCCESS;
}

PG_API VkSemaphoreSubmitInfo pg_semaphore_info(VkSemaphore semaphore, uint64_t value, VkPipelineStageFlags2 stages) {
  VkSemaphoreSubmitInfo info = {VK_STRUCTURE_TYPE_SEMAPHORE_SUBMIT_INFO, NULL, semaphore, value, stages, 0};
  return info;
}

PG_API bool pg_add_wait(pg_submit *submit, VkSemaphore semaphore, uint64_t value, VkPipelineStageFlags2 stages) {
  if (submit->room == 0) return false;
  submit->room--;
  submit->waits[submit->info.waitSemaphoreInfoCount++] = pg_semaphore_info(semaphore, value, stages);
  return true;
}

PG_API bool pg_add_signal(pg_submit *submit, VkSemaphore semaphore, uint64_t value, VkPipelineStageFlags2 stages) {
  if (submit->room == 0) return false;
  submit->room--;
  submit->signals[submit->info.signalSemaphoreInfoCount++] = pg_semaphore_info(semaphore, value, stages);
  return true;
}

/* Gives a submission the plan's waits and signals, with this frame's semaphores and values. */
PG_API void pg_add_semaphores(pg_context *g, const pg_submission *submission, pg_submit *submit) {
  for (uint32_t i = 0; i < submission->wait_count + submission->signal_count; i++) {
    const pg_semaphore *planned = &g->plan->semaphores[submission->first_semaphore + i];
    uint32_t owner = planned->owner;
    VkSemaphore semaphore;
    uint64_t value = 0;
#ifdef PG_PLAN_ONLY
    if (planned->kind == PG_LAYER_TIMELINE) continue;
#endif
    if (planned->kind == PG_TIMELINE || planned->kind == PG_LAYER_TIMELINE) {
      /* pg_setup has waited for the frames before it. */
      if (planned->age > g->frames_since_setup) continue;
      semaphore = g->timelines[owner];
      value = g->bases[owner] - planned->age * g->strides[owner] + planned->value;
    } else if (planned->kind == PG_IMAGE_ACQUIRED) {
      if (g->in_setup && !g->resources[owner].needs_setup) continue;
      semaphore = pg_acquire_semaphore(g, owner);
    } else {
      /* A shared presentable image has no index to go by, so its semaphores take turns. */
      if (g->resources[owner].acquired_once) g->resources[owner].present_index = (uint32_t)(g->frame % PG_MAX_SWAPCHAIN_IMAGES);
      semaphore = pg_present_semaphore(g, owner);
    }
    (i < submission->wait_count ? pg_add_wait : pg_add_signal)(submit, semaphore, value, planned->stages);
  }
}

PG_API VkResult pg_wait(pg_context *g, VkSemaphore timeline, uint64_t value) {
  VkSemaphoreWaitInfo info = {VK_STRUCTURE_TYPE_SEMAPHORE_WAIT_INFO, NULL, 0, 1, &timeline, &value};
  if (value > 0) PG_CALL(g, vkWaitSemaphores, g->info.device, &info, UINT64_MAX);
  return VK_SUCCESS;
}

/* Blocks, so that all later submissions follow it with no semaphore. */
PG_API VkResult pg_run_on_host(pg_context *g, const pg_submission *submission, const pg_submit *submit, const bool *flags) {
  for (uint32_t i = 0; i < submit->info.waitSemaphoreInfoCount; i++) {
    PG_TRY(pg_wait(g, submit->waits[i].semaphore, submit->waits[i].value));
  }
  PG_TRY(pg_record(g, submission, flags, NULL));
  for (uint32_t i = 0; i < submit->info.signalSemaphoreInfoCount; i++) {
    VkSemaphoreSignalInfo info = {VK_STRUCTURE_TYPE_SEMAPHORE_SIGNAL_INFO, NULL, submit->signals[i].semaphore,
                                  submit->signals[i].value};
    PG_CALL(g, vkSignalSemaphore, g->info.device, &info);
  }
  return VK_SUCCESS;
}

PG_API VkResult pg_run_on_device(pg_context *g, uint32_t index, pg_submit *submit, const bool *flags) {
  const pg_submission *submission = &g->plan->submissions[index];
  pg_queue queue = submission->queue;
  pg_slot *slot = pg_current_slot(g);
  PG_STRUCT(VkCommandBufferSubmitInfo, commands, COMMAND_BUFFER_SUBMIT_INFO);
  if (submit->first_on_queue) PG_CALL(g, vkResetCommandPool, g->info.device, slot->pools[queue], 0);
  if (submission->command_count > 0) {
    PG_STRUCT(VkCommandBufferBeginInfo, begin, COMMAND_BUFFER_BEGIN_INFO);
    begin.flags = VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT;
    commands.commandBuffer = slot->command_buffers[index];
    PG_CALL(g, vkBeginCommandBuffer, commands.commandBuffer, &begin);
    PG_TRY(pg_record(g, submission, flags, commands.commandBuffer));
    PG_CALL(g, vkEndCommandBuffer, commands.commandBuffer);
    submit->info.commandBufferInfoCount = 1;
    submit->info.pCommandBufferInfos = &commands;
  }
  uint64_t done = g->done_value[queue] + 1;
  if (submit->last_on_queue) pg_add_signal(submit, g->done[queue], done, VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT);
  submit->room = PG_MAX_EXTRA_SEMAPHORES;
  if (g->info.prepare_submit) g->info.prepare_submit(g, submit);
  PG_CALL(g, vkQueueSubmit2, g->info.queues[queue], 1, &submit->info, submit->fence);
  if (submit->last_on_queue) slot->done_at[queue] = g->done_value[queue] = done;
  return VK_SUCCESS;
}

/* Makes the submissions from `first` up to `end`, and moves the timelines past them. */
PG_API VkResult pg_run(pg_context *g, uint32_t first, uint32_t end, const bool *flags) {
  const pg_plan *plan = g->plan;
  uint32_t firsts[PG_TIMELINES] = {0}, lasts[PG_TIMELINES] = {0};
  uint64_t highest[PG_TIMELINES] = {0};
  for (uint32_t i = first; i < end; i++) lasts[plan->submissions[i].queue] = i;
  for (uint32_t i = end; i-- > first;) firsts[plan->submissions[i].queue] = i;

  for (uint32_t i = first; i < end; i++) {
    const pg_submission *submission = &plan->submissions[i];
    pg_submit submit;
    memset(&submit, 0, sizeof submit);
    submit.queue = submission->queue;
    submit.in_setup = g->in_setup;
    submit.first_on_queue = i == firsts[submit.queue];
    submit.last_on_queue = i == lasts[submit.queue];
    submit.info.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO_2;
    submit.info.pWaitSemaphoreInfos = submit.waits = g->waits;
    submit.info.pSignalSemaphoreInfos = submit.signals = g->signals;
    submit.room = plan->most_semaphores + 1;
    pg_add_semaphores(g, submission, &submit);
    PG_TRY(submit.queue == PG_HOST ? pg_run_on_host(g, submission, &submit, flags) : pg_run_on_device(g, i, &submit, flags));
    for (uint32_t s = 0; s < submission->signal_count; s++) {
      const pg_semaphore *signal = &plan->semaphores[submission->first_semaphore + submission->wait_count + s];
      if (signal->kind == PG_TIMELINE) highest[signal->owner] = pg_max(highest[signal->owner], signal->value);
    }
  }
  for (uint32_t queue = 0; queue < PG_TIMELINES; queue++) g->bases[queue] += g->strides[queue] = highest[queue];
  return VK_SUCCESS;
}

PG_API VkResult pg_wait_idle(pg_context *g) {
  for (uint32_t queue = 0; queue < PG_DEVICE_QUEUES; queue++) PG_TRY(pg_wait(g, g->done[queue], g->done_value[queue]));
  return VK_SUCCESS;
}

PG_API VkResult pg_begin_frame(pg_context *g) {
  pg_slot *slot = pg_current_slot(g);
  for (uint32_t queue = 0; queue < PG_DEVICE_QUEUES; queue++) {
    PG_TRY(pg_wait(g, g->done[queue], slot->done_at[queue]));
    slot->done_at[queue] = 0;
  }
  return VK_SUCCESS;
}

/* Refuses to go on while a resource lacks its handle. `setup` does not need those that arrive with each frame. */
PG_API VkResult pg_check_handles(pg_context *g, bool for_setup) {
  for (uint32_t resource = 0; resource < g->plan->resource_count; resource++) {
    const pg_resource *planned = &g->plan->resources[resource];
    bool ours = planned->lifetime == PG_TRANSIENT || planned->lifetime == PG_PERSISTENT;
    if (planned->lifetime == PG_UNUSED || (for_setup && !ours && !g->resources[resource].acquired_once)) continue;
    for (uint32_t i = 0; i < planned->copies; i++) {
      const pg_copy *copy = &g->resources[resource].copies[i];
      if ((copy->image || copy->buffer) && (planned->lifetime != PG_TRANSIENT || copy->memory.memory)) continue;
      return pg_refuse(g, ours ? "call pg_allocate first" : "an import or a swapchain image has not been set");
    }
  }
  return VK_SUCCESS;
}

PG_API VkResult pg_setup(pg_context *g) {
  PG_TRY(pg_check_handles(g, true));
  PG_TRY(pg_wait_idle(g));
  g->frames_since_setup = 0;
  g->in_setup = true;
  VkResult result = pg_run(g, 0, g->plan->setup_count, NULL);
  g->in_setup = false;
  PG_TRY(result);
  for (uint32_t i = 0; i < g->plan->resource_count; i++) g->resources[i].needs_setup = false;
  g->is_set_up = true;
  return pg_wait_idle(g);
}

PG_API VkResult pg_submit_frame(pg_context *g, const bool *flags) {
  PG_TRY(pg_check_handles(g, false));
  if (!g->is_set_up) return pg_refuse(g, "call pg_setup first");
  PG_TRY(pg_begin_frame(g));
  PG_TRY(pg_run(g, g->plan->setup_count, g->plan->submission_count, flags));
  g->frame++;
  g->frames_since_setup++;
  return VK_SUCCESS;
}
