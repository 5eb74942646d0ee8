/* The header's callbacks: each pass gets real commands that make its declared accesses. */
#include "replay.h"

pg_rendering scope;

bool overlap(const pg_use *a, const pg_use *b) {
  const VkImageSubresourceRange *x = &a->range, *y = &b->range;
  if (a->resource != b->resource || a->age != b->age) return false;
  if (a->size) return a->offset < b->offset + b->size && b->offset < a->offset + a->size;
  return x->aspectMask & y->aspectMask && x->baseMipLevel < y->baseMipLevel + y->levelCount &&
         y->baseMipLevel < x->baseMipLevel + x->levelCount && x->baseArrayLayer < y->baseArrayLayer + y->layerCount &&
         y->baseArrayLayer < x->baseArrayLayer + x->layerCount;
}

static Work work_of(uint32_t pass, VkCommandBuffer commands) {
  const pg_pass *planned = &graph.plan->passes[pass];
  return (Work){planned->kind, planned->use_count ? pg_use_of(&graph, pass, 0) : NULL, planned->use_count, commands};
}

/*
 * A Coherent write is made available, and a Coherent read visible, by the access itself [shaders-execution-memory-ordering].
 * The layer does not look at that decoration. These barriers, each on the use's own range and stages, say the same.
 */
static void spell_out_coherence(const Work *work, bool after) {
  for (const pg_use *use = work->uses; use != work->uses + work->count; use++) {
    if (!(use->traits & PG_COHERENT) || (after && !(use->traits & PG_WRITES))) continue;
    note(PG_NONE, "barriers on its own range stand in for what Coherent does, which the layer cannot see");
    VkPipelineStageFlags2 stages = real_stages(use->stages);
    VkAccessFlags2 flushed = after ? ACCESS(SHADER_STORAGE_WRITE) : 0;
    VkAccessFlags2 seen = after ? 0 : ACCESS(SHADER_STORAGE_READ) | ACCESS(SHADER_STORAGE_WRITE);
    VkBufferMemoryBarrier2 buffer = {
      TYPE(BUFFER_MEMORY_BARRIER_2), .srcStageMask = stages, .srcAccessMask = flushed, .dstStageMask = stages, .dstAccessMask = seen,
      .buffer = pg_buffer(&graph, use), .offset = real_offset(use->resource, use->offset)};
    buffer.size = real_offset(use->resource, use->offset + use->size) - buffer.offset;
    VkImageMemoryBarrier2 image = {
      TYPE(IMAGE_MEMORY_BARRIER_2), .srcStageMask = stages, .srcAccessMask = flushed, .dstStageMask = stages, .dstAccessMask = seen,
      .oldLayout = real_layout(use->layout), .newLayout = real_layout(use->layout), .image = pg_image(&graph, use),
      .subresourceRange = use->range};
    if (use->plane_format && pg_bindings(&graph, use->resource) == 1) image.subresourceRange.aspectMask = VK_IMAGE_ASPECT_COLOR_BIT;
    vkCmdPipelineBarrier2(work->commands, &(VkDependencyInfo){
      TYPE(DEPENDENCY_INFO), .bufferMemoryBarrierCount = use->size > 0, .pBufferMemoryBarriers = &buffer,
      .imageMemoryBarrierCount = use->size == 0, .pImageMemoryBarriers = &image});
  }
}

/* No such barrier can stand inside a rendering scope, so those of all its passes go around it. */
static void spell_out_coherence_of_scope(VkCommandBuffer commands, bool after) {
  const pg_command *command = graph.plan->commands;
  while (command->op != PG_RUN_PASS || command->index != scope.pass) command++;
  for (; command->op != PG_END_RENDERING; command++) {
    if (!pg_runs(&graph, command, graph.info.user)) continue;
    Work work = work_of(command->index, commands);
    spell_out_coherence(&work, after);
  }
}

static void touch_on_host(const Work *work) {
  for (const pg_use *use = work->uses; use != work->uses + work->count; use++) {
    volatile char *bytes = pg_mapped(&graph, use);
    if (!bytes) continue;
    if (use->size) bytes += real_offset(use->resource, use->offset);
    if (use->traits & PG_WRITES) *bytes = 0;
    else (void)*bytes;
  }
}

void record_work(const Work *work) {
  if (work->kind == PG_KIND_HOST) touch_on_host(work);
  else if (work->kind >= PG_KIND_TRANSFER) record_transfers(work);
  else record_shading(work);
}

static void record_pass(pg_context *g, uint32_t pass, VkCommandBuffer commands) {
  Work work = work_of(pass, commands);
  if (commands) label_commands(commands, g->plan->passes[pass].name);
  if (work.kind != PG_KIND_GRAPHICS) spell_out_coherence(&work, false);
  record_work(&work);
  if (work.kind != PG_KIND_GRAPHICS) spell_out_coherence(&work, true);
  if (commands) label_commands(commands, NULL);
}

/* Depth and stencil share one view, of all the format's aspects. */
static VkImageView attachment_view(const pg_use *use, VkImageView *depth_view) {
  if (!(use->range.aspectMask & DEPTH_STENCIL)) return view_of(use);
  if (!*depth_view) *depth_view = view_of(use);
  return *depth_view;
}

/* Without independentResolveNone, depth and stencil are both resolved or neither is (VUID 06104). */
static void leave_out_unresolved_aspect(pg_rendering *rendering) {
  uint32_t depth = rendering->info.colorAttachmentCount, stencil = depth + 1;
  if (gpu.resolves_one_aspect || rendering->count != depth + 2) return;
  if (!rendering->resolve_uses[depth] == !rendering->resolve_uses[stencil]) return;
  note(rendering->uses[depth]->resource, "the device cannot resolve one aspect of two, so the other is not bound");
  rendering->count--;
  rendering->info.pStencilAttachment = NULL;
  if (rendering->resolve_uses[depth]) return;
  rendering->attachments[depth] = rendering->attachments[stencil];
  rendering->uses[depth] = rendering->uses[stencil];
  rendering->resolve_uses[depth] = rendering->resolve_uses[stencil];
  rendering->info.pStencilAttachment = rendering->info.pDepthAttachment;
  rendering->info.pDepthAttachment = NULL;
}

void open_scope(pg_rendering *rendering) {
  VkImageView depth = VK_NULL_HANDLE, resolved_depth = VK_NULL_HANDLE;
  leave_out_unresolved_aspect(rendering);
  for (uint32_t i = 0; i < rendering->count; i++) {
    VkRenderingAttachmentInfo *attachment = &rendering->attachments[i];
    attachment->imageView = attachment_view(rendering->uses[i], &depth);
    attachment->imageLayout = real_layout(attachment->imageLayout);
    if (!rendering->resolve_uses[i]) continue;
    attachment->resolveImageView = attachment_view(rendering->resolve_uses[i], &resolved_depth);
    attachment->resolveImageLayout = real_layout(attachment->resolveImageLayout);
  }
  scope = *rendering;
}

static void prepare_rendering(pg_context *g, pg_rendering *rendering, VkCommandBuffer commands) {
  (void)g;
  open_scope(rendering);
  spell_out_coherence_of_scope(commands, false);
}

static VKAPI_ATTR void VKAPI_CALL end_rendering(VkCommandBuffer commands) {
  vkCmdEndRendering(commands);
  spell_out_coherence_of_scope(commands, true);
}

void intercept_passes(pg_create_info *info) {
  info->record_pass = record_pass;
  info->prepare_rendering = prepare_rendering;
  info->vk.vkCmdEndRendering = end_rendering;
}
