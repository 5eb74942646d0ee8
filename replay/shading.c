/* Passes that run shaders. One draw or dispatch makes all of a pass's shader accesses, as they may overlap. */
#include "replay.h"

#define DEVICE_FUNCTION(name) ((PFN_##name)vkGetDeviceProcAddr(gpu.device, #name))
#define MESH_STAGES (VK_SHADER_STAGE_TASK_BIT_EXT | VK_SHADER_STAGE_MESH_BIT_EXT)
#define TESSELLATION_STAGES (VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT | VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT)

/* A program, and what each of its bindings is given. */
typedef struct Call {
  Program program;
  VkDescriptorImageInfo images[MOST_BINDINGS];
  VkDescriptorBufferInfo buffers[MOST_BINDINGS];
  VkBufferView texels[MOST_BINDINGS];
} Call;

static VkShaderStageFlags shader_stages(VkPipelineStageFlags2 planned) {
  const VkPipelineStageFlags2 stages = real_stages(planned), rows[][2] = {
    {STAGE(VERTEX_SHADER) | STAGE(PRE_RASTERIZATION_SHADERS), VK_SHADER_STAGE_VERTEX_BIT},
    {STAGE(TESSELLATION_CONTROL_SHADER), VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT},
    {STAGE(TESSELLATION_EVALUATION_SHADER), VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT},
    {STAGE(GEOMETRY_SHADER), VK_SHADER_STAGE_GEOMETRY_BIT},
    {STAGE(FRAGMENT_SHADER), VK_SHADER_STAGE_FRAGMENT_BIT},
    {STAGE(COMPUTE_SHADER), VK_SHADER_STAGE_COMPUTE_BIT},
    {VK_PIPELINE_STAGE_2_TASK_SHADER_BIT_EXT, VK_SHADER_STAGE_TASK_BIT_EXT},
    {VK_PIPELINE_STAGE_2_MESH_SHADER_BIT_EXT, VK_SHADER_STAGE_MESH_BIT_EXT},
    {VK_PIPELINE_STAGE_2_RAY_TRACING_SHADER_BIT_KHR, VK_SHADER_STAGE_RAYGEN_BIT_KHR},
  };
  VkShaderStageFlags shaders = 0;
  for (uint32_t i = 0; i < COUNT(rows); i++) shaders |= stages & rows[i][0] ? (VkShaderStageFlags)rows[i][1] : 0;
  return shaders;
}

static VkDescriptorBufferInfo bytes_of(const pg_use *use) {
  VkDeviceSize offset = real_offset(use->resource, use->offset);
  return (VkDescriptorBufferInfo){pg_buffer(&graph, use), offset, real_offset(use->resource, use->offset + use->size) - offset};
}

/* Which of the open scope's attachments is exactly these texels of one aspect, if any is. */
static uint32_t attachment_index(const pg_use *part) {
  for (uint32_t i = 0; i < scope.count; i++) {
    const pg_use *bound = scope.uses[i];
    bool is_stencil = i >= scope.info.colorAttachmentCount + (scope.info.pDepthAttachment != NULL);
    if (is_stencil == (part->range.aspectMask == VK_IMAGE_ASPECT_STENCIL_BIT) && overlap(bound, part) &&
        bound->range.baseArrayLayer == part->range.baseArrayLayer && bound->range.layerCount == part->range.layerCount) return i;
  }
  return PG_NONE;
}

static Binding *add_binding(Call *call, const pg_use *use, VkShaderStageFlags stages) {
  if (call->program.binding_count == MOST_BINDINGS) give_up("a pass has too many shader uses to replay");
  Binding *binding = &call->program.bindings[call->program.binding_count++];
  binding->stages = stages;
  binding->reads = real_usage(use) != PG_AS_STORAGE_WRITE;
  binding->writes = (use->traits & PG_WRITES) != 0;
  binding->coherent = (use->traits & PG_COHERENT) != 0;
  return binding;
}

static void bind_buffer(Call *call, const pg_use *use, VkShaderStageFlags stages) {
  uint32_t at = call->program.binding_count;
  Binding *binding = add_binding(call, use, stages);
  VkDescriptorBufferInfo bytes = call->buffers[at] = bytes_of(use);
  binding->type = use->as == PG_AS_UNIFORM ? VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER : VK_DESCRIPTOR_TYPE_STORAGE_BUFFER;
  if (use->as != PG_AS_SAMPLED && !(use->traits & PG_TEXEL)) return;
  binding->type = use->as == PG_AS_SAMPLED ? VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER : VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER;
  MUST(vkCreateBufferView(gpu.device, &(VkBufferViewCreateInfo){
    TYPE(BUFFER_VIEW_CREATE_INFO), .buffer = bytes.buffer, .format = VK_FORMAT_R32_SFLOAT, .offset = bytes.offset,
    .range = bytes.range}, NULL, &call->texels[at]));
  keep_until_end(VK_OBJECT_TYPE_BUFFER_VIEW, (uint64_t)call->texels[at]);
}

static void bind_image(Call *call, pg_use part, VkShaderStageFlags stages) {
  uint32_t at = call->program.binding_count, input = part.as == PG_AS_INPUT_ATTACHMENT ? attachment_index(&part) : PG_NONE;
  Binding *binding = add_binding(call, &part, stages);
  bool storage = is_storage(real_usage(&part));
  binding->type = storage ? VK_DESCRIPTOR_TYPE_STORAGE_IMAGE : VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER;
  binding->view_type = part.view_type;
  binding->multisampled = image_infos[part.resource].samples > 1;
  binding->numeric = part.range.aspectMask == VK_IMAGE_ASPECT_STENCIL_BIT ? UNSIGNED : current->resources[part.resource].numeric;
  if (input != PG_NONE && gpu.local_read) {
    binding->type = VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT;
    binding->input_index = input < scope.info.colorAttachmentCount ? input : PG_NONE;
  } else if (!storage) {
    if (part.as == PG_AS_INPUT_ATTACHMENT) note(part.resource, "sampling stands in for an input attachment that its scope does not bind");
    part.view_usage = VK_IMAGE_USAGE_SAMPLED_BIT;
  }
  call->images[at] = (VkDescriptorImageInfo){gpu.sampler, view_of(&part), real_layout(part.layout)};
}

static void bind_uses(Call *call, const Work *work, VkShaderStageFlags allowed) {
  Bytes sink = scratch_bytes(PIECE);
  call->program.binding_count = 1;
  call->buffers[0] = (VkDescriptorBufferInfo){sink.buffer, sink.offset, PIECE};
  for (const pg_use *use = work->uses; use != work->uses + work->count; use++) {
    VkShaderStageFlags stages = shader_stages(use->stages) & allowed;
    if (!stages || use->as == PG_AS_INDIRECT || real_usage(use) == PG_AS_CLEAR) continue;
    call->program.stages |= stages;
    if (use->size) bind_buffer(call, use, stages);
    for (VkImageAspectFlags rest = use->range.aspectMask; rest; rest &= rest - 1) bind_image(call, aspect_of(use, first_aspect(rest)), stages);
  }
  if (call->program.stages & TESSELLATION_STAGES) call->program.stages |= TESSELLATION_STAGES;
  call->program.bindings[0] = (Binding){.type = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, .stages = call->program.stages, .writes = true};
}

static Pipeline bind_call(const Call *call, VkCommandBuffer commands, VkPipelineBindPoint point) {
  const Program *program = &call->program;
  Pipeline pipeline = pipeline_for(program);
  vkCmdBindPipeline(commands, point, pipeline.pipeline);
  if (program->binding_count == 0) return pipeline;
  VkDescriptorSet set = scratch_set(pipeline.set_layout, program->binding_count);
  VkWriteDescriptorSet writes[MOST_BINDINGS];
  for (uint32_t i = 0; i < program->binding_count; i++) {
    writes[i] = (VkWriteDescriptorSet){TYPE(WRITE_DESCRIPTOR_SET), .dstSet = set, .dstBinding = i, .descriptorCount = 1,
      .descriptorType = program->bindings[i].type, .pImageInfo = &call->images[i], .pBufferInfo = &call->buffers[i],
      .pTexelBufferView = &call->texels[i]};
  }
  vkUpdateDescriptorSets(gpu.device, program->binding_count, writes, 0, NULL);
  vkCmdBindDescriptorSets(commands, point, pipeline.layout, 0, 1, &set, 0, NULL);
  return pipeline;
}

/* Arguments and extra indices are read by commands of their own, which would race with the pass's own writes. */
static bool can_read_apart(const Work *work, const pg_use *use, VkDeviceSize piece) {
  for (const pg_use *other = work->uses; other != work->uses + work->count; other++) {
    if (!(other->traits & PG_WRITES) || !overlap(use, other)) continue;
    VkDescriptorBufferInfo written = bytes_of(other);
    if (piece < written.offset || piece >= written.offset + written.range) continue;
    note(use->resource, "where a pass writes its own arguments or indices, only the write is made");
    return false;
  }
  return true;
}

static void trace_rays(const Call *call, VkCommandBuffer commands) {
  VkPhysicalDeviceRayTracingPipelinePropertiesKHR limits = {TYPE(PHYSICAL_DEVICE_RAY_TRACING_PIPELINE_PROPERTIES_KHR)};
  vkGetPhysicalDeviceProperties2(gpu.physical, &(VkPhysicalDeviceProperties2){TYPE(PHYSICAL_DEVICE_PROPERTIES_2), .pNext = &limits});
  Pipeline pipeline = bind_call(call, commands, VK_PIPELINE_BIND_POINT_RAY_TRACING_KHR);
  Bytes table = scratch_bytes(PIECE);
  MUST(DEVICE_FUNCTION(vkGetRayTracingShaderGroupHandlesKHR)(gpu.device, pipeline.pipeline, 0, 1, limits.shaderGroupHandleSize, table.mapped));
  VkDeviceAddress start = vkGetBufferDeviceAddress(gpu.device, &(VkBufferDeviceAddressInfo){TYPE(BUFFER_DEVICE_ADDRESS_INFO), .buffer = table.buffer});
  VkStridedDeviceAddressRegionKHR generation = {start + table.offset, PIECE, PIECE}, none = {0};
  DEVICE_FUNCTION(vkCmdTraceRaysKHR)(commands, &generation, &none, &none, &none, 1, 1, 1);
}

static void dispatch_from_all_of(VkCommandBuffer commands, VkBuffer buffer, VkDeviceSize piece) {
  const VkDeviceSize size = sizeof(VkDispatchIndirectCommand), last = piece + PIECE - size;
  for (VkDeviceSize at = piece; at < last; at += size) vkCmdDispatchIndirect(commands, buffer, at);
  vkCmdDispatchIndirect(commands, buffer, last);
}

static void dispatch(const Work *work) {
  for (const pg_use *use = work->uses; use != work->uses + work->count; use++) {
    if (real_usage(use) == PG_AS_CLEAR) clear_image(work, use);
    if (use->as != PG_AS_INDIRECT) continue;
    VkDescriptorBufferInfo bytes = bytes_of(use);
    bind_call(&(Call){.program.stages = VK_SHADER_STAGE_COMPUTE_BIT}, work->commands, VK_PIPELINE_BIND_POINT_COMPUTE);
    for (VkDeviceSize piece = bytes.offset; piece < bytes.offset + bytes.range; piece += PIECE) {
      if (can_read_apart(work, use, piece)) dispatch_from_all_of(work->commands, bytes.buffer, piece);
    }
  }
  bool traces = work->kind == PG_KIND_RAY_TRACING && gpu.ray_tracing;
  Call call = {.program.stages = traces ? VK_SHADER_STAGE_RAYGEN_BIT_KHR : VK_SHADER_STAGE_COMPUTE_BIT};
  bind_uses(&call, work, call.program.stages);
  if (traces) {
    trace_rays(&call, work->commands);
    return;
  }
  bind_call(&call, work->commands, VK_PIPELINE_BIND_POINT_COMPUTE);
  vkCmdDispatch(work->commands, 1, 1, 1);
}

/* A program that suits the open scope, and so far leaves its attachments alone. */
static Program program_in_scope(VkShaderStageFlags stages) {
  Program program = {.stages = stages, .samples = 1, .color_count = scope.info.colorAttachmentCount};
  for (uint32_t i = 0; i < scope.count; i++) {
    const pg_use *use = scope.uses[i];
    VkFormat format = use->plane_format ? use->plane_format : image_infos[use->resource].format;
    bool is_color = i < program.color_count, is_depth = i == program.color_count && scope.info.pDepthAttachment;
    program.samples = image_infos[use->resource].samples;
    *(is_color ? &program.colors[i] : is_depth ? &program.depth : &program.stencil) = format;
    if (is_color) program.color_numerics[i] = current->resources[use->resource].numeric;
    if (use->layout == VK_IMAGE_LAYOUT_ATTACHMENT_FEEDBACK_LOOP_OPTIMAL_EXT) {
      program.flags |= is_color ? VK_PIPELINE_CREATE_COLOR_ATTACHMENT_FEEDBACK_LOOP_BIT_EXT
                                : VK_PIPELINE_CREATE_DEPTH_STENCIL_ATTACHMENT_FEEDBACK_LOOP_BIT_EXT;
    }
  }
  return program;
}

static void use_attachments(Program *program, const Work *work) {
  for (const pg_use *use = work->uses; use != work->uses + work->count; use++) {
    if (real_usage(use) == PG_AS_CLEAR) note(use->resource, "a graphics pass's storage write to a depth format is left out");
    if (use->as == PG_AS_COLOR_ATTACHMENT) program->written_colors |= 1u << attachment_index(use);
    if (use->as == PG_AS_DEPTH_STENCIL_ATTACHMENT) program->written |= use->range.aspectMask;
    if (use->as == PG_AS_DEPTH_STENCIL_READ) program->tested |= use->range.aspectMask;
  }
  /* In a layout that could be written, the layer takes any stencil test for a write. */
  VkImageLayout layout = program->stencil ? scope.attachments[scope.count - 1].imageLayout : VK_IMAGE_LAYOUT_UNDEFINED;
  if (layout != VK_IMAGE_LAYOUT_DEPTH_STENCIL_READ_ONLY_OPTIMAL && layout != VK_IMAGE_LAYOUT_STENCIL_READ_ONLY_OPTIMAL) {
    program->tested &= ~VK_IMAGE_ASPECT_STENCIL_BIT;
  }
  program->tested |= program->written;
}

/* Indexed, because only then does the layer count a vertex buffer's whole range as read. */
static void draw_points(VkCommandBuffer commands, VkDescriptorBufferInfo indices) {
  vkCmdBindIndexBuffer(commands, indices.buffer, indices.offset, VK_INDEX_TYPE_UINT32);
  vkCmdDrawIndexed(commands, (uint32_t)(indices.range / 4), 1, 0, 0, 0);
}

/* Binds the vertex buffers, reads what one draw cannot take, and returns the indices that are left for it. */
static const pg_use *feed_draw(const Work *work, Program *program) {
  const pg_use *indices = NULL;
  for (const pg_use *use = work->uses; use != work->uses + work->count; use++) {
    if (use->as < PG_AS_VERTEX || use->as > PG_AS_INDIRECT) continue;
    VkDescriptorBufferInfo bytes = bytes_of(use);
    if (use->as == PG_AS_VERTEX) {
      if (program->vertex_buffers == MOST_VERTEX_BUFFERS) give_up("a pass has too many vertex buffers to replay");
      vkCmdBindVertexBuffers2(work->commands, program->vertex_buffers++, 1, &bytes.buffer, &bytes.offset, &bytes.range, NULL);
    } else if (use->as == PG_AS_INDEX && !indices) {
      indices = use;
    } else {
      bind_call(&(Call){.program = program_in_scope(VK_SHADER_STAGE_VERTEX_BIT)}, work->commands, VK_PIPELINE_BIND_POINT_GRAPHICS);
      for (VkDeviceSize piece = bytes.offset; piece < bytes.offset + bytes.range; piece += PIECE) {
        if (!can_read_apart(work, use, piece)) continue;
        if (use->as == PG_AS_INDEX) draw_points(work->commands, (VkDescriptorBufferInfo){bytes.buffer, piece, PIECE});
        else vkCmdDrawIndirect(work->commands, bytes.buffer, piece, PIECE / sizeof(VkDrawIndirectCommand), sizeof(VkDrawIndirectCommand));
      }
    }
  }
  return indices;
}

/*
 * A store follows the fragment shader of its own pixel [common-render-pass-data-races]. The layer sees that only when
 * it saw the draw write, and it sees no depth or stencil write in the feedback-loop layout.
 */
static void close_feedback_loop(const Work *work) {
  for (const pg_use *use = work->uses; use != work->uses + work->count; use++) {
    if (!(use->traits & PG_FEEDBACK) || !(use->range.aspectMask & DEPTH_STENCIL) || !gpu.local_read) continue;
    note(use->resource, "a by-region barrier orders a depth feedback loop's read before the store");
    VkMemoryBarrier2 barrier = {TYPE(MEMORY_BARRIER_2), .srcStageMask = STAGE(FRAGMENT_SHADER), .dstStageMask = STAGE(LATE_FRAGMENT_TESTS)};
    vkCmdPipelineBarrier2(work->commands, &(VkDependencyInfo){
      TYPE(DEPENDENCY_INFO), .dependencyFlags = VK_DEPENDENCY_BY_REGION_BIT, .memoryBarrierCount = 1, .pMemoryBarriers = &barrier});
  }
}

static void draw(const Work *work) {
  vkCmdSetViewport(work->commands, 0, 1, &(VkViewport){0, 0, 1, 1, 0, 1});
  vkCmdSetScissor(work->commands, 0, 1, &(VkRect2D){.extent = {1, 1}});
  Call meshes = {.program = program_in_scope(VK_SHADER_STAGE_MESH_BIT_EXT)};
  if (gpu.mesh_shaders) bind_uses(&meshes, work, MESH_STAGES);
  if (meshes.program.binding_count > 1) {
    bind_call(&meshes, work->commands, VK_PIPELINE_BIND_POINT_GRAPHICS);
    DEVICE_FUNCTION(vkCmdDrawMeshTasksEXT)(work->commands, 1, 1, 1);
  }
  Call call = {.program = program_in_scope(VK_SHADER_STAGE_VERTEX_BIT | VK_SHADER_STAGE_FRAGMENT_BIT)};
  const pg_use *indices = feed_draw(work, &call.program);
  use_attachments(&call.program, work);
  bind_uses(&call, work, VK_SHADER_STAGE_ALL_GRAPHICS);
  bind_call(&call, work->commands, VK_PIPELINE_BIND_POINT_GRAPHICS);
  Bytes zeros = scratch_bytes(PIECE);
  draw_points(work->commands, indices ? bytes_of(indices) : (VkDescriptorBufferInfo){zeros.buffer, zeros.offset, 4});
  close_feedback_loop(work);
}

void record_shading(const Work *work) {
  if (work->kind == PG_KIND_GRAPHICS) draw(work);
  else dispatch(work);
}
