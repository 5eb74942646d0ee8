/* Known faults, made before any plan runs. A layer that is old or switched off is silent, like a correct plan. */
#include "replay.h"

static void fill(VkCommandBuffer commands, Bytes bytes) {
  vkCmdFillBuffer(commands, bytes.buffer, bytes.offset, PIECE, 0);
}

static void copy_out(VkCommandBuffer commands, Bytes bytes) {
  Bytes target = scratch_bytes(PIECE);
  vkCmdCopyBuffer(commands, bytes.buffer, target.buffer, 1, &(VkBufferCopy){bytes.offset, target.offset, PIECE});
}

static void write_in_shader(VkCommandBuffer commands, Bytes bytes) {
  Program program = {.stages = VK_SHADER_STAGE_COMPUTE_BIT, .binding_count = 1};
  program.bindings[0] = (Binding){.type = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, .stages = program.stages, .writes = true};
  Pipeline pipeline = pipeline_for(&program);
  VkDescriptorSet set = scratch_set(pipeline.set_layout, 1);
  vkUpdateDescriptorSets(gpu.device, 1, &(VkWriteDescriptorSet){
    TYPE(WRITE_DESCRIPTOR_SET), .dstSet = set, .descriptorCount = 1, .descriptorType = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,
    .pBufferInfo = &(VkDescriptorBufferInfo){bytes.buffer, bytes.offset, PIECE}}, 0, NULL);
  vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline.pipeline);
  vkCmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline.layout, 0, 1, &set, 0, NULL);
  vkCmdDispatch(commands, 1, 1, 1);
}

static const struct {
  void (*write)(VkCommandBuffer, Bytes);
  bool across_submissions;
  const char *missed;
} CONTROLS[] = {
  {fill, false, "the layer missed a read after a write: synchronization validation is not on"},
  {write_in_shader, false, "the layer missed a shader's write: it needs syncval_shader_accesses_heuristic"},
  {fill, true, "the layer missed a hazard between submissions: it needs syncval_submit_time_validation"},
};

void prove_layer_is_on(void) {
  expected_error = "SYNC-HAZARD-READ-AFTER-WRITE";
  for (uint32_t i = 0; i < COUNT(CONTROLS); i++) {
    Bytes bytes = scratch_bytes(PIECE);
    VkCommandBuffer commands = begin_commands(gpu.graphics_family);
    CONTROLS[i].write(commands, bytes);
    if (CONTROLS[i].across_submissions) {
      submit_commands(gpu.graphics_queue, commands);
      commands = begin_commands(gpu.graphics_family);
    }
    copy_out(commands, bytes);
    submit_commands(gpu.graphics_queue, commands);
    MUST(vkDeviceWaitIdle(gpu.device));
    free_scratch();
    if (error_count == 0) give_up(CONTROLS[i].missed);
    error_count = 0;
  }
  expected_error = NULL;
  say("controls: the layer caught all %u known faults", COUNT(CONTROLS));
}
