/*
 * Plays the owner of each import. An owner that works on one between frames must wait for the frame, which would leave
 * no frames in flight. So each frame gets another instance of it, as from a camera's ring of pictures.
 */
#include "replay.h"

typedef struct Instance {
  uint32_t resource, frame;
  pg_copy copy;
} Instance;

static Instance *instances;
static size_t instance_count;

/* Later arrivals override earlier ones. */
void bring_to_arrival_layouts(uint32_t resource) {
  VkCommandBuffer commands = NULL;
  for (const Arrival *arrival = current->arrivals; arrival != current->arrivals + current->arrival_count; arrival++) {
    if (arrival->resource != resource) continue;
    if (!commands) commands = begin_commands(gpu.graphics_family);
    for (uint32_t copy = 0; copy < graph.plan->resources[resource].copies; copy++) {
      VkImageMemoryBarrier2 barrier = {
        TYPE(IMAGE_MEMORY_BARRIER_2), .srcStageMask = STAGE(ALL_COMMANDS), .dstStageMask = STAGE(ALL_COMMANDS),
        .newLayout = real_layout(arrival->layout), .image = graph.resources[resource].copies[copy].image,
        .subresourceRange = arrival->range};
      vkCmdPipelineBarrier2(commands, &(VkDependencyInfo){TYPE(DEPENDENCY_INFO), .imageMemoryBarrierCount = 1, .pImageMemoryBarriers = &barrier});
    }
  }
  if (!commands) return;
  submit_commands(gpu.graphics_queue, commands);
  MUST(vkQueueWaitIdle(gpu.graphics_queue));
}

void create_imports(uint32_t frames) {
  for (uint32_t resource = 0; resource < graph.plan->resource_count; resource++) {
    if (graph.plan->resources[resource].lifetime != PG_IMPORTED) continue;
    for (uint32_t frame = 0; frame < (current->resources[resource].new_each_frame ? frames : 1); frame++) {
      pg_copy *copy = graph.resources[resource].copies;
      MUST(pg_create_persistent_copy(&graph, resource, 0));
      bring_to_arrival_layouts(resource);
      instances = grow(instances, instance_count, sizeof *instances);
      instances[instance_count++] = (Instance){resource, frame, *copy};
      *copy = (pg_copy){0};
    }
  }
}

void hand_over_imports(void) {
  for (const Instance *instance = instances; instance != instances + instance_count; instance++) {
    if (current->resources[instance->resource].new_each_frame && instance->frame != graph.frame) continue;
    if (instance->copy.image) pg_set_image(&graph, instance->resource, 0, instance->copy.image);
    else pg_set_buffer(&graph, instance->resource, 0, instance->copy.buffer);
    pg_set_memory(&graph, instance->resource, 0, &instance->copy.memory);
  }
}

static void access_as_graphics(const Work *work) {
  const pg_use *use = work->uses;
  pg_rendering rendering = {.info = {TYPE(RENDERING_INFO), .renderArea.extent = {1, 1}, .layerCount = 1}};
  bool attached = use->as >= PG_AS_COLOR_ATTACHMENT && use->as <= PG_AS_DEPTH_STENCIL_READ;
  for (VkImageAspectFlags rest = attached ? use->range.aspectMask : 0; rest; rest &= rest - 1) {
    VkRenderingAttachmentInfo *attachment = &rendering.attachments[rendering.count];
    rendering.uses[rendering.count++] = use;
    pg_fit_render_area(&graph, use, true, &rendering.info);
    *attachment = (VkRenderingAttachmentInfo){TYPE(RENDERING_ATTACHMENT_INFO), .imageLayout = use->layout,
      .storeOp = use->traits & PG_WRITES ? VK_ATTACHMENT_STORE_OP_STORE : VK_ATTACHMENT_STORE_OP_NONE};
    if (first_aspect(rest) == VK_IMAGE_ASPECT_DEPTH_BIT) rendering.info.pDepthAttachment = attachment;
    else if (first_aspect(rest) == VK_IMAGE_ASPECT_STENCIL_BIT) rendering.info.pStencilAttachment = attachment;
    else rendering.info.pColorAttachments = attachment, rendering.info.colorAttachmentCount = 1;
  }
  open_scope(&rendering);
  vkCmdBeginRendering(work->commands, &rendering.info);
  record_work(work);
  vkCmdEndRendering(work->commands);
}

/* Where an import is the same in every frame, one frame's final access is the next one's initial access. */
void make_outside_accesses(bool final) {
  for (const OutsideAccess *access = current->outside; access != current->outside + current->outside_count; access++) {
    if (access->final != final || (!final && graph.frame > 0 && !current->resources[access->use.resource].new_each_frame)) continue;
    Work work = {access->kind, &access->use, 1, begin_commands(graph.info.families[access->queue])};
    label_commands(work.commands, final ? "the owner's final access" : "the owner's initial access");
    if (work.kind == PG_KIND_GRAPHICS) access_as_graphics(&work);
    else record_work(&work);
    label_commands(work.commands, NULL);
    submit_commands(graph.info.queues[access->queue], work.commands);
  }
}

void destroy_imports(void) {
  while (instance_count > 0) pg_drop_copy(&graph, &instances[--instance_count].copy);
}
