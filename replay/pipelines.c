/* Pipelines, made once for each program and shared by all cases. Every draw is of points. */
#include "replay.h"

typedef struct Known {
  Program program;
  Pipeline pipeline;
} Known;

static Known *known;
static size_t known_count;

static VkPipeline graphics_pipeline(const Program *program, VkPipelineLayout layout, const VkPipelineShaderStageCreateInfo *stages,
                                    uint32_t stage_count) {
  VkVertexInputBindingDescription buffers[MOST_VERTEX_BUFFERS];
  VkVertexInputAttributeDescription attributes[MOST_VERTEX_BUFFERS];
  VkPipelineColorBlendAttachmentState blends[PG_MAX_COLOR_ATTACHMENTS] = {0};
  for (uint32_t i = 0; i < program->vertex_buffers; i++) {
    buffers[i] = (VkVertexInputBindingDescription){i, 4, VK_VERTEX_INPUT_RATE_VERTEX};
    attributes[i] = (VkVertexInputAttributeDescription){i, i, VK_FORMAT_R32_SFLOAT, 0};
  }
  for (uint32_t i = 0; i < program->color_count; i++) blends[i].colorWriteMask = program->written_colors >> i & 1 ? 0xf : 0;
  bool writes_stencil = program->written & VK_IMAGE_ASPECT_STENCIL_BIT;
  VkStencilOpState stencil = {.passOp = writes_stencil ? VK_STENCIL_OP_ZERO : VK_STENCIL_OP_KEEP, .compareOp = VK_COMPARE_OP_LESS_OR_EQUAL,
                              .compareMask = 0xff, .writeMask = writes_stencil ? 0xff : 0};
  bool tessellates = program->stages & VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT;
  const VkDynamicState dynamic[] = {VK_DYNAMIC_STATE_VIEWPORT, VK_DYNAMIC_STATE_SCISSOR};
  VkPipeline pipeline;
  MUST(vkCreateGraphicsPipelines(gpu.device, VK_NULL_HANDLE, 1, &(VkGraphicsPipelineCreateInfo){
    TYPE(GRAPHICS_PIPELINE_CREATE_INFO), .flags = program->flags, .stageCount = stage_count, .pStages = stages, .layout = layout,
    .pNext = &(VkPipelineRenderingCreateInfo){
      TYPE(PIPELINE_RENDERING_CREATE_INFO), .colorAttachmentCount = program->color_count, .pColorAttachmentFormats = program->colors,
      .depthAttachmentFormat = program->depth, .stencilAttachmentFormat = program->stencil},
    .pVertexInputState = &(VkPipelineVertexInputStateCreateInfo){
      TYPE(PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO),
      .vertexBindingDescriptionCount = program->vertex_buffers, .pVertexBindingDescriptions = buffers,
      .vertexAttributeDescriptionCount = program->vertex_buffers, .pVertexAttributeDescriptions = attributes},
    .pInputAssemblyState = &(VkPipelineInputAssemblyStateCreateInfo){
      TYPE(PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO),
      .topology = tessellates ? VK_PRIMITIVE_TOPOLOGY_PATCH_LIST : VK_PRIMITIVE_TOPOLOGY_POINT_LIST},
    .pTessellationState = &(VkPipelineTessellationStateCreateInfo){TYPE(PIPELINE_TESSELLATION_STATE_CREATE_INFO), .patchControlPoints = 1},
    .pViewportState = &(VkPipelineViewportStateCreateInfo){TYPE(PIPELINE_VIEWPORT_STATE_CREATE_INFO), .viewportCount = 1, .scissorCount = 1},
    .pRasterizationState = &(VkPipelineRasterizationStateCreateInfo){TYPE(PIPELINE_RASTERIZATION_STATE_CREATE_INFO), .lineWidth = 1},
    .pMultisampleState = &(VkPipelineMultisampleStateCreateInfo){
      TYPE(PIPELINE_MULTISAMPLE_STATE_CREATE_INFO), .rasterizationSamples = program->samples},
    .pDepthStencilState = &(VkPipelineDepthStencilStateCreateInfo){
      TYPE(PIPELINE_DEPTH_STENCIL_STATE_CREATE_INFO), .depthCompareOp = VK_COMPARE_OP_LESS_OR_EQUAL,
      .depthTestEnable = (program->tested & VK_IMAGE_ASPECT_DEPTH_BIT) != 0,
      .depthWriteEnable = (program->written & VK_IMAGE_ASPECT_DEPTH_BIT) != 0,
      .stencilTestEnable = (program->tested & VK_IMAGE_ASPECT_STENCIL_BIT) != 0, .front = stencil, .back = stencil},
    .pColorBlendState = &(VkPipelineColorBlendStateCreateInfo){
      TYPE(PIPELINE_COLOR_BLEND_STATE_CREATE_INFO), .attachmentCount = program->color_count, .pAttachments = blends},
    .pDynamicState = &(VkPipelineDynamicStateCreateInfo){
      TYPE(PIPELINE_DYNAMIC_STATE_CREATE_INFO), .dynamicStateCount = COUNT(dynamic), .pDynamicStates = dynamic},
  }, NULL, &pipeline));
  return pipeline;
}

static VkPipeline ray_pipeline(VkPipelineLayout layout, const VkPipelineShaderStageCreateInfo *stage) {
  PFN_vkCreateRayTracingPipelinesKHR create = (PFN_vkCreateRayTracingPipelinesKHR)vkGetDeviceProcAddr(gpu.device, "vkCreateRayTracingPipelinesKHR");
  VkRayTracingShaderGroupCreateInfoKHR group = {TYPE(RAY_TRACING_SHADER_GROUP_CREATE_INFO_KHR),
    .closestHitShader = VK_SHADER_UNUSED_KHR, .anyHitShader = VK_SHADER_UNUSED_KHR, .intersectionShader = VK_SHADER_UNUSED_KHR};
  VkPipeline pipeline;
  MUST(create(gpu.device, VK_NULL_HANDLE, VK_NULL_HANDLE, 1, &(VkRayTracingPipelineCreateInfoKHR){
    TYPE(RAY_TRACING_PIPELINE_CREATE_INFO_KHR), .stageCount = 1, .pStages = stage, .groupCount = 1, .pGroups = &group,
    .layout = layout}, NULL, &pipeline));
  return pipeline;
}

static Pipeline create_pipeline(const Program *program) {
  Pipeline made;
  VkDescriptorSetLayoutBinding bindings[MOST_BINDINGS];
  for (uint32_t i = 0; i < program->binding_count; i++) {
    bindings[i] = (VkDescriptorSetLayoutBinding){i, program->bindings[i].type, 1, program->bindings[i].stages, NULL};
  }
  MUST(vkCreateDescriptorSetLayout(gpu.device, &(VkDescriptorSetLayoutCreateInfo){
    TYPE(DESCRIPTOR_SET_LAYOUT_CREATE_INFO), .bindingCount = program->binding_count, .pBindings = bindings}, NULL, &made.set_layout));
  MUST(vkCreatePipelineLayout(gpu.device, &(VkPipelineLayoutCreateInfo){
    TYPE(PIPELINE_LAYOUT_CREATE_INFO), .setLayoutCount = 1, .pSetLayouts = &made.set_layout}, NULL, &made.layout));

  VkPipelineShaderStageCreateInfo stages[5];
  uint32_t count = 0;
  for (VkShaderStageFlags rest = program->stages; rest; rest &= rest - 1) {
    VkShaderStageFlagBits stage = rest & (0 - rest);
    stages[count++] = (VkPipelineShaderStageCreateInfo){TYPE(PIPELINE_SHADER_STAGE_CREATE_INFO), .stage = stage,
                                                        .module = assemble_shader(program, stage), .pName = "main"};
  }
  if (program->stages == VK_SHADER_STAGE_COMPUTE_BIT) {
    MUST(vkCreateComputePipelines(gpu.device, VK_NULL_HANDLE, 1, &(VkComputePipelineCreateInfo){
      TYPE(COMPUTE_PIPELINE_CREATE_INFO), .stage = stages[0], .layout = made.layout}, NULL, &made.pipeline));
  } else if (program->stages == VK_SHADER_STAGE_RAYGEN_BIT_KHR) {
    made.pipeline = ray_pipeline(made.layout, stages);
  } else {
    made.pipeline = graphics_pipeline(program, made.layout, stages, count);
  }
  while (count > 0) vkDestroyShaderModule(gpu.device, stages[--count].module, NULL);
  return made;
}

Pipeline pipeline_for(const Program *program) {
  for (size_t i = known_count; i-- > 0;) {
    if (memcmp(&known[i].program, program, sizeof *program) == 0) return known[i].pipeline;
  }
  known = grow(known, known_count, sizeof *known);
  known[known_count] = (Known){*program, create_pipeline(program)};
  return known[known_count++].pipeline;
}

void destroy_pipelines(void) {
  while (known_count > 0) {
    const Pipeline *pipeline = &known[--known_count].pipeline;
    vkDestroyPipeline(gpu.device, pipeline->pipeline, NULL);
    vkDestroyPipelineLayout(gpu.device, pipeline->layout, NULL);
    vkDestroyDescriptorSetLayout(gpu.device, pipeline->set_layout, NULL);
  }
}
