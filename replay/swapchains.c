/* Headless swapchains. Where the device cannot make one, an ordinary image and two empty submissions stand in. */
#include "replay.h"

typedef struct Swapchain {
  uint32_t resource, index;
  VkSurfaceKHR surface;
  VkSwapchainKHR handle;
  VkImage images[PG_MAX_SWAPCHAIN_IMAGES];
} Swapchain;

static Swapchain *swapchains;
static size_t swapchain_count;

static Swapchain *swapchain_of(uint32_t resource) {
  Swapchain *swapchain = swapchains;
  while (swapchain->resource != resource) swapchain++;
  return swapchain;
}

static bool create_real_one(Swapchain *swapchain, const VkImageCreateInfo *image) {
  const pg_state *state = &graph.resources[swapchain->resource];
  if (!gpu.headless || !gpu.swapchain || state->acquired_once || image->flags || image->arrayLayers > 1) return false;
  PFN_vkCreateHeadlessSurfaceEXT create = (PFN_vkCreateHeadlessSurfaceEXT)vkGetInstanceProcAddr(gpu.instance, "vkCreateHeadlessSurfaceEXT");
  MUST(create(gpu.instance, &(VkHeadlessSurfaceCreateInfoEXT){TYPE(HEADLESS_SURFACE_CREATE_INFO_EXT)}, NULL, &swapchain->surface));
  VkBool32 can_present = VK_FALSE;
  vkGetPhysicalDeviceSurfaceSupportKHR(gpu.physical, graph.info.families[state->present_queue], swapchain->surface, &can_present);
  if (!can_present) return false;

  VkSurfaceCapabilitiesKHR limits;
  VkSurfaceFormatKHR formats[64];
  uint32_t count = COUNT(formats), format = 0;
  MUST(vkGetPhysicalDeviceSurfaceCapabilitiesKHR(gpu.physical, swapchain->surface, &limits));
  MUST(vkGetPhysicalDeviceSurfaceFormatsKHR(gpu.physical, swapchain->surface, &count, formats));
  while (format < count && formats[format].format != image->format) format++;
  if (format == count || image->usage & ~limits.supportedUsageFlags) return false;

  MUST(vkCreateSwapchainKHR(gpu.device, &(VkSwapchainCreateInfoKHR){
    TYPE(SWAPCHAIN_CREATE_INFO_KHR), .surface = swapchain->surface,
    .minImageCount = (uint32_t)pg_max(limits.minImageCount, FRAMES_IN_FLIGHT),
    .imageFormat = image->format, .imageColorSpace = formats[format].colorSpace,
    .imageExtent = {image->extent.width, image->extent.height}, .imageArrayLayers = 1, .imageUsage = image->usage,
    .imageSharingMode = image->sharingMode, .queueFamilyIndexCount = image->queueFamilyIndexCount,
    .pQueueFamilyIndices = image->pQueueFamilyIndices, .preTransform = limits.currentTransform,
    .compositeAlpha = VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR, .presentMode = VK_PRESENT_MODE_FIFO_KHR}, NULL, &swapchain->handle));
  MUST(vkGetSwapchainImagesKHR(gpu.device, swapchain->handle, &count, NULL));
  if (count > PG_MAX_SWAPCHAIN_IMAGES) give_up("the swapchain has too many images");
  MUST(vkGetSwapchainImagesKHR(gpu.device, swapchain->handle, &count, swapchain->images));
  return true;
}

/*
 * When the host waits in mid-frame, the layer forgets one queue's writes to an image. It then takes an old presentation,
 * which another queue remembers, for the last write, and reports a hazard with it.
 */
static bool confuses_layer(void) {
  bool host_waits = false, other_queues = false;
  for (uint32_t i = graph.plan->setup_count; i < graph.plan->submission_count; i++) {
    const pg_submission *submission = &graph.plan->submissions[i];
    host_waits |= submission->queue == PG_HOST && submission->wait_count > 0;
    other_queues |= submission->queue != PG_HOST && submission->queue != PG_GRAPHICS;
  }
  return host_waits && other_queues;
}

void create_swapchain(uint32_t resource) {
  swapchains = grow(swapchains, swapchain_count, sizeof *swapchains);
  Swapchain *swapchain = &swapchains[swapchain_count++];
  *swapchain = (Swapchain){.resource = resource};
  VkImageCreateInfo image = pg_image_info(&graph, resource);
  adapt_image(&graph, resource, &image);
  graph.resources[resource].format = image.format;
  if (confuses_layer()) note(resource, "an ordinary image stands in for a swapchain, as the host waits on one of several queues");
  else if (create_real_one(swapchain, &image)) return;
  else note(resource, "an ordinary image stands in for a swapchain that the device cannot make");
  swapchain->images[0] = scratch_image(&image);
}

static void submit_semaphore(uint32_t resource, VkSemaphore semaphore, bool waits) {
  VkSemaphoreSubmitInfo info = pg_semaphore_info(semaphore, 0, STAGE(ALL_COMMANDS));
  MUST(vkQueueSubmit2(pg_present_queue(&graph, resource), 1, &(VkSubmitInfo2){
    TYPE(SUBMIT_INFO_2), .waitSemaphoreInfoCount = waits, .pWaitSemaphoreInfos = &info,
    .signalSemaphoreInfoCount = !waits, .pSignalSemaphoreInfos = &info}, VK_NULL_HANDLE));
}

void acquire_image(uint32_t resource) {
  Swapchain *swapchain = swapchain_of(resource);
  VkSemaphore acquired = pg_acquire_semaphore(&graph, resource);
  if (swapchain->handle) MUST(vkAcquireNextImageKHR(gpu.device, swapchain->handle, UINT64_MAX, acquired, VK_NULL_HANDLE, &swapchain->index));
  else submit_semaphore(resource, acquired, false);
  expect_signal(acquired, 0);
  VkImage image = swapchain->images[swapchain->index];
  name_object(VK_OBJECT_TYPE_IMAGE, (uint64_t)image, graph.plan->resources[resource].name);
  MUST(pg_set_swapchain_image(&graph, resource, image, swapchain->index));
}

void present_image(uint32_t resource) {
  Swapchain *swapchain = swapchain_of(resource);
  VkSemaphore ready = pg_present_semaphore(&graph, resource);
  bool waits = can_wait(ready, 0);
  if (!swapchain->handle && waits) submit_semaphore(resource, ready, true);
  if (!swapchain->handle) return;
  MUST(vkQueuePresentKHR(pg_present_queue(&graph, resource), &(VkPresentInfoKHR){
    TYPE(PRESENT_INFO_KHR), .waitSemaphoreCount = waits, .pWaitSemaphores = &ready,
    .swapchainCount = 1, .pSwapchains = &swapchain->handle, .pImageIndices = &swapchain->index}));
}

void destroy_swapchains(void) {
  while (swapchain_count > 0) {
    Swapchain *swapchain = &swapchains[--swapchain_count];
    if (swapchain->handle) vkDestroySwapchainKHR(gpu.device, swapchain->handle, NULL);
    if (swapchain->surface) vkDestroySurfaceKHR(gpu.instance, swapchain->surface, NULL);
  }
}
