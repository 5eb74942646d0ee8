/*
 * A Vulkan layer that shows a one-queue driver, such as lavapipe, as several families of several queues. It sits below
 * validation, which then judges semaphores and ownership transfers as it would on a GPU. All work still goes to the one
 * real queue, in the order submitted. It leaves other drivers alone, and serves one instance and one device.
 */
#include <stdbool.h>
#include <string.h>
#include <vulkan/vk_layer.h>

enum { FAMILIES = 5, QUEUES = 5 };

static const VkQueueFlags ABILITIES[FAMILIES] = {
  VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT | VK_QUEUE_TRANSFER_BIT,
  VK_QUEUE_COMPUTE_BIT | VK_QUEUE_TRANSFER_BIT,
  VK_QUEUE_TRANSFER_BIT,
  /* For the stand-ins of video decoding and encoding, whose queues have events as transfer queues do not. */
  VK_QUEUE_COMPUTE_BIT | VK_QUEUE_TRANSFER_BIT,
  VK_QUEUE_COMPUTE_BIT | VK_QUEUE_TRANSFER_BIT,
};

static VkInstance instance;
static VkDevice device;
static PFN_vkGetInstanceProcAddr next_instance_function;
static PFN_vkGetDeviceProcAddr next_device_function;
static PFN_vkGetPhysicalDeviceQueueFamilyProperties real_families;
static PFN_vkGetPhysicalDeviceSurfaceSupportKHR real_surface_support;
static bool pretending;
static VkQueue real_queue;
/* A dispatchable handle points at the loader's table. */
static void *pretend_queues[FAMILIES][QUEUES];

#define NEXT(name) ((PFN_##name)next_device_function(device, #name))
#define HOOK(result, name) static VKAPI_ATTR result VKAPI_CALL name

static bool has_one_queue(VkPhysicalDevice physical, VkQueueFamilyProperties *family) {
  uint32_t count;
  real_families(physical, &count, NULL);
  if (count == 1) real_families(physical, &count, family);
  return count == 1 && family->queueCount == 1;
}

HOOK(void, GetPhysicalDeviceQueueFamilyProperties)(VkPhysicalDevice physical, uint32_t *count, VkQueueFamilyProperties *families) {
  VkQueueFamilyProperties real;
  if (!has_one_queue(physical, &real)) {
    real_families(physical, count, families);
    return;
  }
  if (!families || *count > FAMILIES) *count = FAMILIES;
  for (uint32_t i = 0; families && i < *count; i++) {
    families[i] = real;
    families[i].queueFlags = ABILITIES[i];
    families[i].queueCount = QUEUES;
  }
}

HOOK(void, GetPhysicalDeviceQueueFamilyProperties2)(VkPhysicalDevice physical, uint32_t *count, VkQueueFamilyProperties2 *families) {
  VkQueueFamilyProperties plain[64];
  if (families && *count > 64) *count = 64;
  GetPhysicalDeviceQueueFamilyProperties(physical, count, families ? plain : NULL);
  for (uint32_t i = 0; families && i < *count; i++) families[i].queueFamilyProperties = plain[i];
}

HOOK(VkResult, GetPhysicalDeviceSurfaceSupportKHR)(VkPhysicalDevice physical, uint32_t family, VkSurfaceKHR surface, VkBool32 *supported) {
  VkQueueFamilyProperties real;
  return real_surface_support(physical, has_one_queue(physical, &real) ? 0 : family, surface, supported);
}

/* The loader's list of the layers below. Its instance and device forms begin alike. */
static void *find_link(const void *chain, VkStructureType type) {
  const VkLayerInstanceCreateInfo *link = chain;
  while (link->sType != type || link->function != VK_LAYER_LINK_INFO) link = link->pNext;
  return (void *)link;
}

HOOK(VkResult, CreateInstance)(const VkInstanceCreateInfo *info, const VkAllocationCallbacks *allocator, VkInstance *created) {
  VkLayerInstanceCreateInfo *link = find_link(info->pNext, VK_STRUCTURE_TYPE_LOADER_INSTANCE_CREATE_INFO);
  next_instance_function = link->u.pLayerInfo->pfnNextGetInstanceProcAddr;
  link->u.pLayerInfo = link->u.pLayerInfo->pNext;
  VkResult result = ((PFN_vkCreateInstance)next_instance_function(NULL, "vkCreateInstance"))(info, allocator, created);
  if (result != VK_SUCCESS) return result;
  instance = *created;
  real_families = (PFN_vkGetPhysicalDeviceQueueFamilyProperties)next_instance_function(instance, "vkGetPhysicalDeviceQueueFamilyProperties");
  real_surface_support = (PFN_vkGetPhysicalDeviceSurfaceSupportKHR)next_instance_function(instance, "vkGetPhysicalDeviceSurfaceSupportKHR");
  return result;
}

HOOK(VkResult, CreateDevice)(VkPhysicalDevice physical, const VkDeviceCreateInfo *asked, const VkAllocationCallbacks *allocator, VkDevice *created) {
  VkLayerDeviceCreateInfo *link = find_link(asked->pNext, VK_STRUCTURE_TYPE_LOADER_DEVICE_CREATE_INFO);
  PFN_vkCreateDevice create = (PFN_vkCreateDevice)link->u.pLayerInfo->pfnNextGetInstanceProcAddr(instance, "vkCreateDevice");
  next_device_function = link->u.pLayerInfo->pfnNextGetDeviceProcAddr;
  link->u.pLayerInfo = link->u.pLayerInfo->pNext;

  VkQueueFamilyProperties real;
  VkDeviceCreateInfo info = *asked;
  VkDeviceQueueCreateInfo only = {.sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO, .queueCount = 1, .pQueuePriorities = &(float){1}};
  pretending = has_one_queue(physical, &real);
  if (pretending) info.queueCreateInfoCount = 1, info.pQueueCreateInfos = &only;
  VkResult result = create(physical, &info, allocator, created);
  if (result != VK_SUCCESS) return result;
  device = *created;
  if (pretending) NEXT(vkGetDeviceQueue)(device, 0, 0, &real_queue);
  if (pretending) *(void **)real_queue = *(void **)device;
  return result;
}

HOOK(void, GetDeviceQueue)(VkDevice owner, uint32_t family, uint32_t index, VkQueue *queue) {
  pretend_queues[family][index] = *(void **)owner;
  *queue = (VkQueue)&pretend_queues[family][index];
}

HOOK(void, GetDeviceQueue2)(VkDevice owner, const VkDeviceQueueInfo2 *info, VkQueue *queue) {
  GetDeviceQueue(owner, info->queueFamilyIndex, info->queueIndex, queue);
}

HOOK(VkResult, CreateCommandPool)(VkDevice owner, const VkCommandPoolCreateInfo *asked, const VkAllocationCallbacks *allocator, VkCommandPool *pool) {
  VkCommandPoolCreateInfo info = *asked;
  info.queueFamilyIndex = 0;
  return NEXT(vkCreateCommandPool)(owner, &info, allocator, pool);
}

HOOK(VkResult, QueueSubmit)(VkQueue queue, uint32_t count, const VkSubmitInfo *infos, VkFence fence) {
  return (void)queue, NEXT(vkQueueSubmit)(real_queue, count, infos, fence);
}

HOOK(VkResult, QueueSubmit2)(VkQueue queue, uint32_t count, const VkSubmitInfo2 *infos, VkFence fence) {
  return (void)queue, NEXT(vkQueueSubmit2)(real_queue, count, infos, fence);
}

HOOK(VkResult, QueuePresentKHR)(VkQueue queue, const VkPresentInfoKHR *info) {
  return (void)queue, NEXT(vkQueuePresentKHR)(real_queue, info);
}

HOOK(VkResult, QueueWaitIdle)(VkQueue queue) {
  return (void)queue, NEXT(vkQueueWaitIdle)(real_queue);
}

#define OFFER(hook) \
  if (strcmp(name, "vk" #hook) == 0) return (PFN_vkVoidFunction)hook

HOOK(PFN_vkVoidFunction, GetDeviceProcAddr)(VkDevice owner, const char *name) {
  PFN_vkVoidFunction next = next_device_function(owner, name);
  OFFER(GetDeviceProcAddr);
  if (!pretending || !next) return next;
  OFFER(GetDeviceQueue);
  OFFER(GetDeviceQueue2);
  OFFER(CreateCommandPool);
  OFFER(QueueSubmit);
  OFFER(QueueSubmit2);
  OFFER(QueuePresentKHR);
  OFFER(QueueWaitIdle);
  return next;
}

HOOK(PFN_vkVoidFunction, GetInstanceProcAddr)(VkInstance owner, const char *name) {
  OFFER(GetInstanceProcAddr);
  OFFER(CreateInstance);
  OFFER(CreateDevice);
  OFFER(GetPhysicalDeviceQueueFamilyProperties);
  OFFER(GetPhysicalDeviceQueueFamilyProperties2);
  OFFER(GetPhysicalDeviceSurfaceSupportKHR);
  return next_instance_function ? next_instance_function(owner, name) : NULL;
}

VKAPI_ATTR VkResult VKAPI_CALL vkNegotiateLoaderLayerInterfaceVersion(VkNegotiateLayerInterface *layer) {
  layer->loaderLayerInterfaceVersion = 2;
  layer->pfnGetInstanceProcAddr = GetInstanceProcAddr;
  layer->pfnGetDeviceProcAddr = GetDeviceProcAddr;
  layer->pfnGetPhysicalDeviceProcAddr = NULL;
  return VK_SUCCESS;
}
