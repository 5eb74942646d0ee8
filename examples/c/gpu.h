/* The Vulkan that any engine already has: a device and pipelines. Nothing here concerns synchronization. */
#include <stdio.h>
#include <stdlib.h>
#include <vulkan/vulkan.h>

#define TYPE(name) .sType = VK_STRUCTURE_TYPE_##name
#define MUST(call) \
  do { \
    if ((call) < VK_SUCCESS) fputs(#call " failed\n", stderr), exit(1); \
  } while (0)
#define SHADER(stage, code) shader(VK_SHADER_STAGE_##stage##_BIT, code, sizeof code)

static VkInstance instance;
static VkPhysicalDevice physical_device;
static VkDevice device;
static VkQueue queues[3]; /* Graphics, compute and transfer. They are one where the device has no others. */
static uint32_t families[3];

/* Every pass has the same layout: two textures, a storage image, and two numbers. */
static VkSampler sampler;
static VkDescriptorSetLayout set_layout;
static VkPipelineLayout layout;
static VkDescriptorPool pool;

static void open_device(void) {
  uint32_t count = 1;
  MUST(vkCreateInstance(&(VkInstanceCreateInfo){
    TYPE(INSTANCE_CREATE_INFO), .pApplicationInfo = &(VkApplicationInfo){TYPE(APPLICATION_INFO), .apiVersion = VK_API_VERSION_1_3},
  }, NULL, &instance));
  MUST(vkEnumeratePhysicalDevices(instance, &count, &physical_device));

  VkQueueFamilyProperties properties[16];
  VkDeviceQueueCreateInfo requests[16];
  const float priority = 1;
  count = 16;
  vkGetPhysicalDeviceQueueFamilyProperties(physical_device, &count, properties);
  for (uint32_t i = count; i-- > 0;) {
    VkQueueFlags can = properties[i].queueFlags;
    requests[i] = (VkDeviceQueueCreateInfo){TYPE(DEVICE_QUEUE_CREATE_INFO), .queueFamilyIndex = i, .queueCount = 1, .pQueuePriorities = &priority};
    if (can & VK_QUEUE_GRAPHICS_BIT) families[0] = i;
    else if (can & VK_QUEUE_COMPUTE_BIT) families[1] = i;
    else if (can & VK_QUEUE_TRANSFER_BIT) families[2] = i;
  }
  VkPhysicalDeviceVulkan12Features v12 = {TYPE(PHYSICAL_DEVICE_VULKAN_1_2_FEATURES), .timelineSemaphore = VK_TRUE, .separateDepthStencilLayouts = VK_TRUE};
  VkPhysicalDeviceVulkan13Features v13 = {TYPE(PHYSICAL_DEVICE_VULKAN_1_3_FEATURES), .pNext = &v12, .synchronization2 = VK_TRUE, .dynamicRendering = VK_TRUE};
  MUST(vkCreateDevice(physical_device, &(VkDeviceCreateInfo){
    TYPE(DEVICE_CREATE_INFO), .pNext = &v13, .queueCreateInfoCount = count, .pQueueCreateInfos = requests}, NULL, &device));
  for (uint32_t i = 0; i < 3; i++) vkGetDeviceQueue(device, families[i], 0, &queues[i]);
}

static void create_layout(uint32_t sets) {
  MUST(vkCreateSampler(device, &(VkSamplerCreateInfo){TYPE(SAMPLER_CREATE_INFO)}, NULL, &sampler));
  const VkDescriptorSetLayoutBinding bindings[] = {
    {0, VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, 1, VK_SHADER_STAGE_ALL, &sampler},
    {1, VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, 1, VK_SHADER_STAGE_ALL, &sampler},
    {2, VK_DESCRIPTOR_TYPE_STORAGE_IMAGE, 1, VK_SHADER_STAGE_ALL, NULL},
  };
  const VkDescriptorPoolSize sizes[] = {{bindings[0].descriptorType, 2 * sets}, {bindings[2].descriptorType, sets}};
  MUST(vkCreateDescriptorSetLayout(device, &(VkDescriptorSetLayoutCreateInfo){
    TYPE(DESCRIPTOR_SET_LAYOUT_CREATE_INFO), .bindingCount = 3, .pBindings = bindings}, NULL, &set_layout));
  MUST(vkCreatePipelineLayout(device, &(VkPipelineLayoutCreateInfo){
    TYPE(PIPELINE_LAYOUT_CREATE_INFO), .setLayoutCount = 1, .pSetLayouts = &set_layout,
    .pushConstantRangeCount = 1, .pPushConstantRanges = &(VkPushConstantRange){VK_SHADER_STAGE_ALL, 0, 8}}, NULL, &layout));
  MUST(vkCreateDescriptorPool(device, &(VkDescriptorPoolCreateInfo){
    TYPE(DESCRIPTOR_POOL_CREATE_INFO), .maxSets = sets, .poolSizeCount = 2, .pPoolSizes = sizes}, NULL, &pool));
}

static VkPipelineShaderStageCreateInfo shader(VkShaderStageFlagBits stage, const uint32_t *code, size_t size) {
  VkPipelineShaderStageCreateInfo info = {TYPE(PIPELINE_SHADER_STAGE_CREATE_INFO), .stage = stage, .pName = "main"};
  MUST(vkCreateShaderModule(device, &(VkShaderModuleCreateInfo){TYPE(SHADER_MODULE_CREATE_INFO), .codeSize = size, .pCode = code}, NULL, &info.module));
  return info;
}

static VkPipeline compute_pipeline(VkPipelineShaderStageCreateInfo stage) {
  VkPipeline pipeline;
  MUST(vkCreateComputePipelines(device, VK_NULL_HANDLE, 1, &(VkComputePipelineCreateInfo){
    TYPE(COMPUTE_PIPELINE_CREATE_INFO), .stage = stage, .layout = layout}, NULL, &pipeline));
  vkDestroyShaderModule(device, stage.module, NULL);
  return pipeline;
}

static VkPipeline graphics_pipeline(VkPipelineShaderStageCreateInfo vertex, VkPipelineShaderStageCreateInfo fragment,
                                    VkFormat color, VkFormat depth, uint32_t side) {
  VkPipeline pipeline;
  MUST(vkCreateGraphicsPipelines(device, VK_NULL_HANDLE, 1, &(VkGraphicsPipelineCreateInfo){
    TYPE(GRAPHICS_PIPELINE_CREATE_INFO), .layout = layout, .stageCount = 2, .pStages = (VkPipelineShaderStageCreateInfo[]){vertex, fragment},
    .pNext = &(VkPipelineRenderingCreateInfo){
      TYPE(PIPELINE_RENDERING_CREATE_INFO), .colorAttachmentCount = 1, .pColorAttachmentFormats = &color, .depthAttachmentFormat = depth},
    .pVertexInputState = &(VkPipelineVertexInputStateCreateInfo){TYPE(PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO)},
    .pInputAssemblyState = &(VkPipelineInputAssemblyStateCreateInfo){
      TYPE(PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO), .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP},
    .pViewportState = &(VkPipelineViewportStateCreateInfo){
      TYPE(PIPELINE_VIEWPORT_STATE_CREATE_INFO), .viewportCount = 1, .pViewports = &(VkViewport){0, 0, (float)side, (float)side, 0, 1},
      .scissorCount = 1, .pScissors = &(VkRect2D){.extent = {side, side}}},
    .pRasterizationState = &(VkPipelineRasterizationStateCreateInfo){TYPE(PIPELINE_RASTERIZATION_STATE_CREATE_INFO), .lineWidth = 1},
    .pMultisampleState = &(VkPipelineMultisampleStateCreateInfo){TYPE(PIPELINE_MULTISAMPLE_STATE_CREATE_INFO), .rasterizationSamples = 1},
    .pDepthStencilState = &(VkPipelineDepthStencilStateCreateInfo){
      TYPE(PIPELINE_DEPTH_STENCIL_STATE_CREATE_INFO), .depthTestEnable = VK_TRUE, .depthWriteEnable = VK_TRUE, .depthCompareOp = VK_COMPARE_OP_LESS},
    .pColorBlendState = &(VkPipelineColorBlendStateCreateInfo){
      TYPE(PIPELINE_COLOR_BLEND_STATE_CREATE_INFO), .attachmentCount = 1,
      .pAttachments = &(VkPipelineColorBlendAttachmentState){.colorWriteMask = 0xf}},
  }, NULL, &pipeline));
  vkDestroyShaderModule(device, vertex.module, NULL);
  vkDestroyShaderModule(device, fragment.module, NULL);
  return pipeline;
}

static void close_device(void) {
  vkDestroyDescriptorPool(device, pool, NULL);
  vkDestroyPipelineLayout(device, layout, NULL);
  vkDestroyDescriptorSetLayout(device, set_layout, NULL);
  vkDestroySampler(device, sampler, NULL);
  vkDestroyDevice(device, NULL);
  vkDestroyInstance(instance, NULL);
}
