/* ---- Recording ------------------------------------------------------------------------------------------------- */

/* VK_DEPENDENCY_QUEUE_FAMILY_OWNERSHIP_TRANSFER_USE_ALL_STAGES_BIT_KHR and VK_QUEUE_FAMILY_FOREIGN_EXT. */
#define PG_TRANSFERS_USE_ALL_STAGES 0x20u
#define PG_FOREIGN_FAMILY (~2u)

PG_API pg_slot *pg_current_slot(pg_context *g) {
  return &g->slots[g->frame % g->info.frames_in_flight];
}

PG_API uint32_t pg_family(const pg_context *g, pg_queue queue) {
  return queue == PG_EXTERNAL ? VK_QUEUE_FAMILY_EXTERNAL : queue == PG_FOREIGN ? PG_FOREIGN_FAMILY : g->info.families[queue];
}

/*
 * Between two queues of one family there is no transfer, and each half would be a transition of its own. So the
 * release makes the transition, the acquire keeps the new layout, and the stages that a transfer ignores become
 * ALL_COMMANDS, which chains them through the semaphore as the transfer was [synchronization-queue-transfers].
 */
PG_API void pg_undo_transfer(pg_barrier *barrier, VkDependencyFlags flags) {
  bool releases = barrier->half == PG_RELEASE_HALF;
  VkPipelineStageFlags2 *inner = releases ? &barrier->dst_stages : &barrier->src_stages;
  if (!(flags & PG_TRANSFERS_USE_ALL_STAGES) || !*inner) *inner = VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT;
  *(releases ? &barrier->dst_access : &barrier->src_access) = 0;
  if (!releases) barrier->old_layout = barrier->new_layout;
  barrier->half = PG_WHOLE;
}

#define PG_COPY_MASKS(to, from) \
  to.srcStageMask = from.src_stages; \
  to.srcAccessMask = from.src_access; \
  to.dstStageMask = from.dst_stages; \
  to.dstAccessMask = from.dst_access

/*
 * The validation layer checks an event's layout transition against the state before the command buffer, and reports
 * hazards that are not there. While it is on, the event carries the masks, and a barrier behind the wait the transition.
 */
typedef enum pg_part { PG_AS_PLANNED, PG_ALL_BUT_TRANSITIONS, PG_ONLY_TRANSITIONS } pg_part;

PG_API bool pg_take_part(pg_barrier *barrier, pg_part part) {
  if (part == PG_AS_PLANNED || barrier->old_layout == barrier->new_layout) return part != PG_ONLY_TRANSITIONS;
  if (!barrier->dst_stages) barrier->dst_stages = VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT;
  if (part == PG_ALL_BUT_TRANSITIONS) {
    barrier->resource = PG_NONE;
  } else {
    barrier->src_stages = barrier->dst_stages;
    barrier->src_access = 0;
  }
  return true;
}

/* Spells a dependency out in the context's arrays, from `at` on. */
PG_API VkDependencyInfo pg_dependency_info(pg_context *g, const pg_dependency *dependency, pg_part part, uint32_t at) {
  PG_STRUCT(VkDependencyInfo, info, DEPENDENCY_INFO);
  info.dependencyFlags = part == PG_ONLY_TRANSITIONS ? 0 : dependency->flags;
  info.pMemoryBarriers = g->memory_barriers + at;
  info.pBufferMemoryBarriers = g->buffer_barriers + at;
  info.pImageMemoryBarriers = g->image_barriers + at;
  for (uint32_t i = 0; i < dependency->barrier_count; i++) {
    pg_barrier barrier = g->plan->barriers[dependency->first_barrier + i];
#ifdef PG_PLAN_ONLY
    if (barrier.reach == PG_LAYER_ONLY) continue;
#endif
    if (!pg_take_part(&barrier, part)) continue;
    if (barrier.resource == PG_NONE) {
      PG_STRUCT(VkMemoryBarrier2, memory, MEMORY_BARRIER_2);
      PG_COPY_MASKS(memory, barrier);
      g->memory_barriers[at + info.memoryBarrierCount++] = memory;
      continue;
    }
    if (g->in_setup && !g->resources[barrier.resource].needs_setup) continue;
    const pg_copy *copy = pg_copy_at(g, barrier.resource, barrier.age);
    uint32_t from = pg_family(g, barrier.src_queue), to = pg_family(g, barrier.dst_queue);
    if (barrier.half != PG_WHOLE && from == to) pg_undo_transfer(&barrier, dependency->flags);
    if (barrier.half == PG_WHOLE) from = to = VK_QUEUE_FAMILY_IGNORED;
    if (barrier.reach == PG_ONE_BUFFER) {
      PG_STRUCT(VkBufferMemoryBarrier2, buffer, BUFFER_MEMORY_BARRIER_2);
      PG_COPY_MASKS(buffer, barrier);
      buffer.srcQueueFamilyIndex = from;
      buffer.dstQueueFamilyIndex = to;
      buffer.buffer = copy->buffer;
      buffer.offset = barrier.offset;
      buffer.size = barrier.offset + barrier.size == g->plan->resources[barrier.resource].size ? VK_WHOLE_SIZE : barrier.size;
      g->buffer_barriers[at + info.bufferMemoryBarrierCount++] = buffer;
    } else {
      PG_STRUCT(VkImageMemoryBarrier2, image, IMAGE_MEMORY_BARRIER_2);
      PG_COPY_MASKS(image, barrier);
      image.oldLayout = barrier.old_layout;
      image.newLayout = barrier.new_layout;
      image.srcQueueFamilyIndex = from;
      image.dstQueueFamilyIndex = to;
      image.image = copy->image;
      image.subresourceRange = barrier.range;
      g->image_barriers[at + info.imageMemoryBarrierCount++] = image;
    }
  }
  return info;
}

PG_API void pg_synchronize(pg_context *g, const pg_command *command, VkCommandBuffer commands) {
  const pg_functions *vk = &g->info.vk;
  pg_part part = g->validating && command->op != PG_BARRIER ? PG_ALL_BUT_TRANSITIONS : PG_AS_PLANNED;
  for (uint32_t i = 0, at = 0; i < command->count; i++) {
    const pg_dependency *dependency = &g->plan->dependencies[command->index + i];
    g->dependencies[i] = pg_dependency_info(g, dependency, part, at);
    if (dependency->event != PG_NONE) g->events[i] = pg_current_slot(g)->events[dependency->event];
    at += dependency->barrier_count;
  }
  if (command->op == PG_BARRIER) vk->vkCmdPipelineBarrier2(commands, g->dependencies);
  if (command->op == PG_SET_EVENT) vk->vkCmdSetEvent2(commands, g->events[0], g->dependencies);
  if (command->op != PG_WAIT_EVENTS) return;
  vk->vkCmdWaitEvents2(commands, command->count, g->events, g->dependencies);
  for (uint32_t i = 0; i < command->count && g->validating; i++) {
    VkDependencyInfo transitions = pg_dependency_info(g, &g->plan->dependencies[command->index + i], PG_ONLY_TRANSITIONS, 0);
    if (transitions.imageMemoryBarrierCount > 0) vk->vkCmdPipelineBarrier2(commands, &transitions);
  }
}

PG_API bool pg_runs(const pg_context *g, const pg_command *command, const bool *flags) {
  if (command->op != PG_RUN_PASS) return false;
  uint32_t flag = g->plan->passes[command->index].flag;
  return flag == PG_NONE || !flags || flags[flag];
}

/* The render area is what all attachments cover, or one pixel if there are none. */
PG_API void pg_fit_render_area(const pg_context *g, const pg_use *use, bool first, VkRenderingInfo *info) {
  VkExtent3D extent = pg_extent(g, use);
  VkExtent2D *area = &info->renderArea.extent;
  uint32_t layers = pg_view_layers(g, use);
  if (first || extent.width < area->width) area->width = extent.width;
  if (first || extent.height < area->height) area->height = extent.height;
  if (first || layers < info->layerCount) info->layerCount = layers;
}

/* Begins a rendering scope, unless all of its passes are skipped. */
PG_API bool pg_begin_rendering(pg_context *g, const pg_command *begin, const bool *flags, VkCommandBuffer commands) {
  bool needed = false;
  for (const pg_command *next = begin; next->op != PG_END_RENDERING; next++) needed |= pg_runs(g, next, flags);
  if (!needed || !g->info.prepare_rendering) return false;

  pg_rendering scope;
  memset(&scope, 0, sizeof scope);
  scope.pass = begin[1].index;
  scope.count = begin->count;
  scope.info.sType = VK_STRUCTURE_TYPE_RENDERING_INFO;
  scope.info.renderArea.extent.width = scope.info.renderArea.extent.height = scope.info.layerCount = 1;
  scope.info.pColorAttachments = scope.attachments;
  for (uint32_t i = 0; i < begin->count; i++) {
    const pg_attachment *planned = &g->plan->attachments[begin->index + i];
    VkRenderingAttachmentInfo *attachment = &scope.attachments[i];
    scope.uses[i] = &g->plan->uses[planned->use];
    pg_fit_render_area(g, scope.uses[i], i == 0, &scope.info);
    attachment->sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO;
    attachment->imageLayout = scope.uses[i]->layout;
    attachment->loadOp = planned->load_op;
    attachment->storeOp = planned->store_op;
    attachment->resolveMode = planned->resolve_mode;
    if (planned->resolve_use != PG_NONE) {
      scope.resolve_uses[i] = &g->plan->uses[planned->resolve_use];
      pg_fit_render_area(g, scope.resolve_uses[i], false, &scope.info);
      attachment->resolveImageLayout = scope.resolve_uses[i]->layout;
    }
    if (planned->aspect == VK_IMAGE_ASPECT_DEPTH_BIT) scope.info.pDepthAttachment = attachment;
    else if (planned->aspect == VK_IMAGE_ASPECT_STENCIL_BIT) scope.info.pStencilAttachment = attachment;
    else scope.info.colorAttachmentCount++;
  }
  g->info.prepare_rendering(g, &scope, commands);
  g->info.vk.vkCmdBeginRendering(commands, &scope.info);
  return true;
}

/* Flushes or invalidates the memory of those of a pass's uses that have this trait. */
PG_API VkResult pg_reach_host(pg_context *g, uint32_t pass, uint32_t trait) {
  for (uint32_t i = 0; i < g->plan->passes[pass].use_count; i++) {
    const pg_use *use = pg_use_of(g, pass, i);
    const pg_memory *memory = &pg_copy_at(g, use->resource, use->age)->memory;
    VkMappedMemoryRange range = {VK_STRUCTURE_TYPE_MAPPED_MEMORY_RANGE, NULL, memory->memory, memory->offset, memory->size};
    if (!(use->traits & trait) || !memory->needs_flush) continue;
    if (trait == PG_FLUSH) PG_CALL(g, vkFlushMappedMemoryRanges, g->info.device, 1, &range);
    else PG_CALL(g, vkInvalidateMappedMemoryRanges, g->info.device, 1, &range);
  }
  return VK_SUCCESS;
}

PG_API VkResult pg_run_pass(pg_context *g, uint32_t pass, VkCommandBuffer commands) {
  if (!commands) PG_TRY(pg_reach_host(g, pass, PG_INVALIDATE));
  g->info.record_pass(g, pass, commands);
  for (uint32_t i = 0; i < g->plan->passes[pass].use_count; i++) {
    const pg_use *use = pg_use_of(g, pass, i);
    if (use->traits & PG_WRITES) pg_copy_at(g, use->resource, 0)->written = g->frame + 1;
  }
  return commands ? VK_SUCCESS : pg_reach_host(g, pass, PG_FLUSH);
}

/* A skipped pass leaves out only itself: every barrier and event still runs. The host has no command buffer. */
PG_API VkResult pg_record(pg_context *g, const pg_submission *submission, const bool *flags, VkCommandBuffer commands) {
  bool rendering = false;
  for (uint32_t i = 0; i < submission->command_count; i++) {
    const pg_command *command = &g->plan->commands[submission->first_command + i];
    switch (command->op) {
    case PG_RUN_PASS:
      if (pg_runs(g, command, flags)) PG_TRY(pg_run_pass(g, command->index, commands));
      break;
    case PG_BEGIN_RENDERING:
      rendering = pg_begin_rendering(g, command, flags, commands);
      break;
    case PG_END_RENDERING:
      if (rendering) g->info.vk.vkCmdEndRendering(commands);
      break;
    case PG_RESET_EVENT:
      g->info.vk.vkCmdResetEvent2(commands, pg_current_slot(g)->events[command->index], command->stages);
      break;
    default:
      pg_synchronize(g, command, commands);
    }
  }
  return VK_SUCCESS;
}
