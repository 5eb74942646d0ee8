/* The instance, with synchronization validation on, and a device with all of its queues. */
#include "replay.h"

#define VALIDATION "VK_LAYER_KHRONOS_validation"
#define FAMILIES "VK_LAYER_PASSGRAPH_families"

Gpu gpu;
static VkDebugUtilsMessengerEXT messenger;

#define INSTANCE_FUNCTION(name) ((PFN_##name)vkGetInstanceProcAddr(gpu.instance, #name))

typedef struct Extensions {
  VkExtensionProperties offered[1024];
  uint32_t offered_count, count;
  const char *names[32];
} Extensions;

static bool enable(Extensions *extensions, const char *name) {
  for (uint32_t i = 0; i < extensions->offered_count; i++) {
    if (strcmp(extensions->offered[i].extensionName, name) != 0) continue;
    extensions->names[extensions->count++] = name;
    return true;
  }
  return false;
}

static uint32_t layer_version(const char *name) {
  static VkLayerProperties layers[128];
  uint32_t count = COUNT(layers);
  vkEnumerateInstanceLayerProperties(&count, layers);
  for (uint32_t i = 0; i < count; i++) {
    if (strcmp(layers[i].layerName, name) == 0) return layers[i].specVersion;
  }
  return 0;
}

static void create_instance(void) {
  uint32_t version = layer_version(VALIDATION);
  if (!version) give_up(VALIDATION " is not installed");
  say("layer: %u.%u.%u", VK_API_VERSION_MAJOR(version), VK_API_VERSION_MINOR(version), VK_API_VERSION_PATCH(version));

  static Extensions extensions = {.offered_count = COUNT(extensions.offered)};
  vkEnumerateInstanceExtensionProperties(NULL, &extensions.offered_count, extensions.offered);
  extensions.names[extensions.count++] = VK_EXT_DEBUG_UTILS_EXTENSION_NAME;
  extensions.names[extensions.count++] = VK_EXT_LAYER_SETTINGS_EXTENSION_NAME;
  gpu.swapchain = enable(&extensions, VK_KHR_SURFACE_EXTENSION_NAME);
  gpu.headless = gpu.swapchain && enable(&extensions, VK_EXT_HEADLESS_SURFACE_EXTENSION_NAME);

  const VkBool32 on = VK_TRUE, off = VK_FALSE;
  const VkLayerSettingEXT settings[] = {
    {VALIDATION, "validate_sync", VK_LAYER_SETTING_TYPE_BOOL32_EXT, 1, &on},
    {VALIDATION, "syncval_shader_accesses_heuristic", VK_LAYER_SETTING_TYPE_BOOL32_EXT, 1, &on},
    {VALIDATION, "syncval_submit_time_validation", VK_LAYER_SETTING_TYPE_BOOL32_EXT, 1, &on},
    {VALIDATION, "enable_message_limit", VK_LAYER_SETTING_TYPE_BOOL32_EXT, 1, &off},
    {VALIDATION, "duplicate_message_limit", VK_LAYER_SETTING_TYPE_UINT32_EXT, 1, &(uint32_t){0}},
    {VALIDATION, "check_shaders_caching", VK_LAYER_SETTING_TYPE_BOOL32_EXT, 1, &off},
  };
  /* Ours comes second, which puts it below validation. */
  const char *layers[] = {VALIDATION, FAMILIES};
  MUST(vkCreateInstance(&(VkInstanceCreateInfo){
    TYPE(INSTANCE_CREATE_INFO),
    .pNext = &(VkLayerSettingsCreateInfoEXT){TYPE(LAYER_SETTINGS_CREATE_INFO_EXT), .settingCount = COUNT(settings), .pSettings = settings},
    .pApplicationInfo = &(VkApplicationInfo){TYPE(APPLICATION_INFO), .apiVersion = VK_API_VERSION_1_3},
    .enabledLayerCount = layer_version(FAMILIES) ? 2 : 1, .ppEnabledLayerNames = layers,
    .enabledExtensionCount = extensions.count, .ppEnabledExtensionNames = extensions.names,
  }, NULL, &gpu.instance));
  MUST(INSTANCE_FUNCTION(vkCreateDebugUtilsMessengerEXT)(gpu.instance, &(VkDebugUtilsMessengerCreateInfoEXT){
    TYPE(DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT),
    .messageSeverity = VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT | VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT,
    .messageType = VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT, .pfnUserCallback = on_message,
  }, NULL, &messenger));
}

static void chain(void *head, void *structure) {
  ((VkBaseOutStructure *)structure)->pNext = ((VkBaseOutStructure *)head)->pNext;
  ((VkBaseOutStructure *)head)->pNext = structure;
}

/* Every feature that the device has is enabled. */
static void create_device(void) {
  static Extensions extensions = {.offered_count = COUNT(extensions.offered)};
  vkEnumerateDeviceExtensionProperties(gpu.physical, NULL, &extensions.offered_count, extensions.offered);
  gpu.swapchain = gpu.swapchain && enable(&extensions, VK_KHR_SWAPCHAIN_EXTENSION_NAME);
  gpu.foreign = enable(&extensions, VK_EXT_QUEUE_FAMILY_FOREIGN_EXTENSION_NAME);
  gpu.local_read = enable(&extensions, VK_KHR_DYNAMIC_RENDERING_LOCAL_READ_EXTENSION_NAME);
  gpu.feedback_loops = enable(&extensions, VK_EXT_ATTACHMENT_FEEDBACK_LOOP_LAYOUT_EXTENSION_NAME);
  gpu.maintenance8 = enable(&extensions, VK_KHR_MAINTENANCE_8_EXTENSION_NAME);
  gpu.mesh_shaders = options.native && enable(&extensions, VK_EXT_MESH_SHADER_EXTENSION_NAME);
  gpu.ray_tracing = options.native && enable(&extensions, VK_KHR_DEFERRED_HOST_OPERATIONS_EXTENSION_NAME) &&
                    enable(&extensions, VK_KHR_ACCELERATION_STRUCTURE_EXTENSION_NAME) &&
                    enable(&extensions, VK_KHR_RAY_TRACING_PIPELINE_EXTENSION_NAME);

  VkPhysicalDeviceFeatures2 features = {TYPE(PHYSICAL_DEVICE_FEATURES_2)};
  VkPhysicalDeviceVulkan11Features v11 = {TYPE(PHYSICAL_DEVICE_VULKAN_1_1_FEATURES)};
  VkPhysicalDeviceVulkan12Features v12 = {TYPE(PHYSICAL_DEVICE_VULKAN_1_2_FEATURES)};
  VkPhysicalDeviceVulkan13Features v13 = {TYPE(PHYSICAL_DEVICE_VULKAN_1_3_FEATURES)};
  VkPhysicalDeviceDynamicRenderingLocalReadFeatures local_read = {TYPE(PHYSICAL_DEVICE_DYNAMIC_RENDERING_LOCAL_READ_FEATURES)};
  VkPhysicalDeviceAttachmentFeedbackLoopLayoutFeaturesEXT loops = {TYPE(PHYSICAL_DEVICE_ATTACHMENT_FEEDBACK_LOOP_LAYOUT_FEATURES_EXT)};
  VkPhysicalDeviceMaintenance8FeaturesKHR maintenance8 = {TYPE(PHYSICAL_DEVICE_MAINTENANCE_8_FEATURES_KHR)};
  VkPhysicalDeviceMeshShaderFeaturesEXT mesh = {TYPE(PHYSICAL_DEVICE_MESH_SHADER_FEATURES_EXT)};
  VkPhysicalDeviceRayTracingPipelineFeaturesKHR rays = {TYPE(PHYSICAL_DEVICE_RAY_TRACING_PIPELINE_FEATURES_KHR)};
  chain(&features, &v11);
  chain(&features, &v12);
  chain(&features, &v13);
  if (gpu.local_read) chain(&features, &local_read);
  if (gpu.feedback_loops) chain(&features, &loops);
  if (gpu.maintenance8) chain(&features, &maintenance8);
  if (gpu.mesh_shaders) chain(&features, &mesh);
  if (gpu.ray_tracing) chain(&features, &rays);
  vkGetPhysicalDeviceFeatures2(gpu.physical, &features);
  mesh.primitiveFragmentShadingRateMeshShader = VK_FALSE;

  const float priorities[MOST_QUEUES] = {0};
  VkDeviceQueueCreateInfo queues[MOST_FAMILIES];
  for (uint32_t i = gpu.family_count; i-- > 0;) {
    if (gpu.families[i].queueCount > MOST_QUEUES) gpu.families[i].queueCount = MOST_QUEUES;
    if (gpu.families[i].queueFlags & (VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT)) gpu.families[i].queueFlags |= VK_QUEUE_TRANSFER_BIT;
    if (gpu.families[i].queueFlags & VK_QUEUE_GRAPHICS_BIT) gpu.graphics_family = i;
    queues[i] = (VkDeviceQueueCreateInfo){TYPE(DEVICE_QUEUE_CREATE_INFO), .queueFamilyIndex = i,
                                          .queueCount = gpu.families[i].queueCount, .pQueuePriorities = priorities};
  }
  MUST(vkCreateDevice(gpu.physical, &(VkDeviceCreateInfo){
    TYPE(DEVICE_CREATE_INFO), .pNext = &features, .queueCreateInfoCount = gpu.family_count, .pQueueCreateInfos = queues,
    .enabledExtensionCount = extensions.count, .ppEnabledExtensionNames = extensions.names,
  }, NULL, &gpu.device));
  vkGetDeviceQueue(gpu.device, gpu.graphics_family, 0, &gpu.graphics_queue);
}

void open_gpu(uint32_t index) {
  create_instance();
  VkPhysicalDevice devices[16];
  uint32_t count = COUNT(devices);
  MUST(vkEnumeratePhysicalDevices(gpu.instance, &count, devices));
  if (index >= count) give_up("there is no such GPU");
  gpu.physical = devices[index];
  gpu.family_count = MOST_FAMILIES;
  vkGetPhysicalDeviceProperties(gpu.physical, &gpu.properties);
  vkGetPhysicalDeviceMemoryProperties(gpu.physical, &gpu.memory);
  vkGetPhysicalDeviceQueueFamilyProperties(gpu.physical, &gpu.family_count, gpu.families);
  say("device: %s, %u queue families", gpu.properties.deviceName, gpu.family_count);
  if (gpu.properties.apiVersion < VK_API_VERSION_1_3) give_up("the device needs Vulkan 1.3");
  VkPhysicalDeviceDepthStencilResolveProperties resolves = {TYPE(PHYSICAL_DEVICE_DEPTH_STENCIL_RESOLVE_PROPERTIES)};
  vkGetPhysicalDeviceProperties2(gpu.physical, &(VkPhysicalDeviceProperties2){TYPE(PHYSICAL_DEVICE_PROPERTIES_2), .pNext = &resolves});
  gpu.resolves_one_aspect = resolves.independentResolveNone;
  create_device();
  MUST(vkCreateSampler(gpu.device, &(VkSamplerCreateInfo){TYPE(SAMPLER_CREATE_INFO)}, NULL, &gpu.sampler));
}

void close_gpu(void) {
  vkDestroySampler(gpu.device, gpu.sampler, NULL);
  vkDestroyDevice(gpu.device, NULL);
  INSTANCE_FUNCTION(vkDestroyDebugUtilsMessengerEXT)(gpu.instance, messenger, NULL);
  vkDestroyInstance(gpu.instance, NULL);
}

/* A free family that can do just what is needed and no more, so that the layer refuses what the plan's would. */
static uint32_t closest_family(VkQueueFlags needs, const uint32_t *taken) {
  const VkQueueFlags known = VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT | VK_QUEUE_TRANSFER_BIT;
  for (int exact = 1; exact >= 0; exact--) {
    for (uint32_t i = 0; i < gpu.family_count; i++) {
      VkQueueFlags has = gpu.families[i].queueFlags & known;
      if (!taken[i] && (exact ? has : has & needs) == needs) return i;
    }
  }
  note(PG_NONE, "the device has too few queue families, so some of the plan's are one");
  return gpu.graphics_family;
}

void choose_queues(const Case *which, QueueMode mode, pg_create_info *info) {
  const uint32_t *planned = which->plan()->families;
  uint32_t taken[MOST_FAMILIES] = {0};
  for (uint32_t queue = 0; queue < PG_DEVICE_QUEUES; queue++) {
    if (queue != PG_GRAPHICS && (planned[queue] == PG_NONE || mode == ONE_QUEUE)) continue;
    uint32_t sibling = 0;
    while (planned[sibling] != planned[queue]) sibling++;
    uint32_t family = queue == PG_GRAPHICS || mode == ONE_FAMILY ? gpu.graphics_family
                      : sibling < queue                          ? info->families[sibling]
                                                                 : closest_family(which->needs[queue], taken);
    info->families[queue] = family;
    vkGetDeviceQueue(gpu.device, family, taken[family]++ % gpu.families[family].queueCount, &info->queues[queue]);
  }
}

void name_object(VkObjectType type, uint64_t handle, const char *name) {
  INSTANCE_FUNCTION(vkSetDebugUtilsObjectNameEXT)(gpu.device, &(VkDebugUtilsObjectNameInfoEXT){
    TYPE(DEBUG_UTILS_OBJECT_NAME_INFO_EXT), .objectType = type, .objectHandle = handle, .pObjectName = name});
}

void label_commands(VkCommandBuffer commands, const char *name) {
  VkDebugUtilsLabelEXT label = {TYPE(DEBUG_UTILS_LABEL_EXT), .pLabelName = name};
  if (name) INSTANCE_FUNCTION(vkCmdBeginDebugUtilsLabelEXT)(commands, &label);
  else INSTANCE_FUNCTION(vkCmdEndDebugUtilsLabelEXT)(commands);
}
