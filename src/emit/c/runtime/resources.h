/* ---- Resources ------------------------------------------------------------------------------------------------- */

#define PG_STRUCT(type, name, structure_type) \
  type name; \
  memset(&name, 0, sizeof name); \
  name.sType = VK_STRUCTURE_TYPE_##structure_type

/* Calls a device function, and returns its failure. */
#define PG_CALL(g, function, ...) \
  do { \
    VkResult pg_result = (g)->info.vk.function(__VA_ARGS__); \
    if (pg_result != VK_SUCCESS) return pg_fail(g, pg_result, #function " failed"); \
  } while (0)

#define PG_TRY(call) \
  do { \
    VkResult pg_result = (call); \
    if (pg_result != VK_SUCCESS) return pg_result; \
  } while (0)

PG_API VkResult pg_fail(pg_context *g, VkResult result, const char *reason) {
  g->error = reason;
  return result;
}

PG_API VkResult pg_refuse(pg_context *g, const char *reason) {
  return pg_fail(g, VK_ERROR_INITIALIZATION_FAILED, reason);
}

PG_API VkImageCreateInfo pg_image_info(const pg_context *g, uint32_t resource) {
  const pg_resource *image = &g->plan->resources[resource];
  const pg_state *state = &g->resources[resource];
  PG_STRUCT(VkImageCreateInfo, info, IMAGE_CREATE_INFO);
  info.flags = image->flags;
  info.imageType = image->image_type;
  info.format = image->format;
  info.extent = state->extent;
  info.mipLevels = image->mips;
  info.arrayLayers = image->layers;
  info.samples = (VkSampleCountFlagBits)image->samples;
  info.tiling = image->tiling;
  info.usage = image->usage;
  info.initialLayout = image->initial_layout;
  if (state->family_count > 1) {
    info.sharingMode = VK_SHARING_MODE_CONCURRENT;
    info.queueFamilyIndexCount = state->family_count;
    info.pQueueFamilyIndices = state->families;
  }
  return info;
}

PG_API VkBufferCreateInfo pg_buffer_info(const pg_context *g, uint32_t resource) {
  const pg_state *state = &g->resources[resource];
  PG_STRUCT(VkBufferCreateInfo, info, BUFFER_CREATE_INFO);
  info.size = state->size;
  info.usage = g->plan->resources[resource].usage;
  if (state->family_count > 1) {
    info.sharingMode = VK_SHARING_MODE_CONCURRENT;
    info.queueFamilyIndexCount = state->family_count;
    info.pQueueFamilyIndices = state->families;
  }
  return info;
}

/* Destroys what is ours of a copy, and forgets the rest. */
PG_API void pg_drop_copy(pg_context *g, pg_copy *copy) {
  const pg_create_info *info = &g->info;
  if (copy->owns_handle && copy->image) info->vk.vkDestroyImage(info->device, copy->image, info->allocator);
  if (copy->owns_handle && copy->buffer) info->vk.vkDestroyBuffer(info->device, copy->buffer, info->allocator);
  if (copy->owns_memory) info->vk.vkFreeMemory(info->device, copy->memory.memory, info->allocator);
  memset(copy, 0, sizeof *copy);
}

/* Transients share their memory, so they go together. */
PG_API void pg_drop_transients(pg_context *g) {
  for (uint32_t i = 0; i < g->plan->resource_count; i++) {
    if (g->plan->resources[i].lifetime == PG_TRANSIENT) pg_drop_copy(g, g->resources[i].copies);
  }
  g->is_set_up = false;
}

PG_API pg_copy *pg_renew_copy(pg_context *g, uint32_t resource, uint32_t index) {
  const pg_resource *planned = &g->plan->resources[resource];
  pg_state *state = &g->resources[resource];
  if (planned->lifetime == PG_TRANSIENT && state->copies->memory.memory) pg_drop_transients(g);
  if (planned->lifetime == PG_TRANSIENT || planned->lifetime == PG_PERSISTENT) g->is_set_up = false;
  pg_drop_copy(g, &state->copies[index]);
  state->needs_setup = true;
  return &state->copies[index];
}

PG_API void pg_set_image(pg_context *g, uint32_t resource, uint32_t copy, VkImage image) {
  pg_renew_copy(g, resource, copy)->image = image;
}

PG_API void pg_set_buffer(pg_context *g, uint32_t resource, uint32_t copy, VkBuffer buffer) {
  pg_renew_copy(g, resource, copy)->buffer = buffer;
}

PG_API void pg_set_memory(pg_context *g, uint32_t resource, uint32_t copy, const pg_memory *memory) {
  g->resources[resource].copies[copy].memory = *memory;
}

PG_API VkResult pg_drop_for_resize(pg_context *g, uint32_t resource) {
  PG_TRY(pg_wait_idle(g));
  for (uint32_t i = 0; i < g->plan->resources[resource].copies; i++) pg_drop_copy(g, &g->resources[resource].copies[i]);
  pg_drop_transients(g);
  return VK_SUCCESS;
}

PG_API VkResult pg_resize_buffer(pg_context *g, uint32_t resource, VkDeviceSize size) {
  const pg_resource *buffer = &g->plan->resources[resource];
  if (buffer->type == PG_IMAGE || size == 0) return pg_refuse(g, "this needs a buffer, and a size above 0");
  for (uint32_t i = 0; i < g->plan->use_count; i++) {
    const pg_use *use = &g->plan->uses[i];
    VkDeviceSize end = use->offset + use->size, last_cut = end == buffer->size ? use->offset : end;
    if (use->resource == resource && size <= last_cut) return pg_refuse(g, "this size cuts off a range that the plan uses");
  }
  PG_TRY(pg_drop_for_resize(g, resource));
  g->resources[resource].size = size;
  return VK_SUCCESS;
}

PG_API VkResult pg_resize_image(pg_context *g, uint32_t resource, VkExtent3D extent) {
  const pg_resource *image = &g->plan->resources[resource];
  if (image->type != PG_IMAGE) return pg_refuse(g, "this needs an image");
  if (!extent.width || !extent.height || !extent.depth) return pg_refuse(g, "an image cannot have an extent of 0");
  if ((extent.width | extent.height | extent.depth) >> (image->mips - 1) == 0) {
    return pg_refuse(g, "this extent has fewer mips than the plan uses: compile a plan for the new size");
  }
  PG_TRY(pg_drop_for_resize(g, resource));
  g->resources[resource].extent = extent;
  return VK_SUCCESS;
}

PG_API const pg_use *pg_use_of(const pg_context *g, uint32_t pass, uint32_t position) {
  return &g->plan->uses[g->plan->passes[pass].first_use + position];
}

PG_API uint32_t pg_copy_index(const pg_context *g, uint32_t resource, uint32_t age) {
  uint32_t copies = g->plan->resources[resource].copies;
  return (uint32_t)((g->frame + copies - age % copies) % copies);
}

PG_API pg_copy *pg_copy_at(const pg_context *g, uint32_t resource, uint32_t age) {
  return &g->resources[resource].copies[pg_copy_index(g, resource, age)];
}

PG_API uint32_t pg_copy_of(const pg_context *g, const pg_use *use) {
  return pg_copy_index(g, use->resource, use->age);
}

PG_API bool pg_has_history(const pg_context *g, const pg_use *use) {
  return g->frame >= use->age && pg_copy_at(g, use->resource, use->age)->written == g->frame - use->age + 1;
}

PG_API VkImage pg_image(const pg_context *g, const pg_use *use) {
  return pg_copy_at(g, use->resource, use->age)->image;
}

PG_API VkBuffer pg_buffer(const pg_context *g, const pg_use *use) {
  return pg_copy_at(g, use->resource, use->age)->buffer;
}

PG_API void *pg_mapped(const pg_context *g, const pg_use *use) {
  return pg_copy_at(g, use->resource, use->age)->memory.mapped;
}

PG_API uint32_t pg_at_mip(uint32_t size, uint32_t mip) {
  return size >> mip ? size >> mip : 1;
}

PG_API VkExtent3D pg_extent(const pg_context *g, const pg_use *use) {
  VkExtent3D extent = g->resources[use->resource].extent;
  extent.width = pg_at_mip(extent.width, use->range.baseMipLevel);
  extent.height = pg_at_mip(extent.height, use->range.baseMipLevel);
  extent.depth = pg_at_mip(extent.depth, use->range.baseMipLevel);
  return extent;
}

/* The layers of an array view of a 3D image are its slices. */
PG_API uint32_t pg_view_layers(const pg_context *g, const pg_use *use) {
  bool slices = g->plan->resources[use->resource].image_type == VK_IMAGE_TYPE_3D;
  return slices && use->view_type == VK_IMAGE_VIEW_TYPE_2D_ARRAY ? pg_extent(g, use).depth : use->range.layerCount;
}

PG_API void pg_view_info(const pg_context *g, const pg_use *use, uint32_t copy, pg_view *view) {
  const pg_state *state = &g->resources[use->resource];
  VkImageAspectFlags aspects = use->range.aspectMask;
  /* A descriptor sees depth or stencil, never both (VUID 01976), and sees several planes as one colour. */
  if (aspects & VK_IMAGE_ASPECT_DEPTH_BIT && !(use->view_usage & VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT)) {
    aspects = VK_IMAGE_ASPECT_DEPTH_BIT;
  }
  if (g->plan->resources[use->resource].planes && !use->plane_format) aspects = VK_IMAGE_ASPECT_COLOR_BIT;
  memset(view, 0, sizeof *view);
  view->usage.sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_USAGE_CREATE_INFO;
  view->usage.usage = use->view_usage;
  view->info.sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO;
  view->info.pNext = state->flags & VK_IMAGE_CREATE_EXTENDED_USAGE_BIT ? &view->usage : NULL;
  view->info.image = state->copies[copy].image;
  view->info.viewType = use->view_type;
  view->info.format = use->plane_format ? use->plane_format : state->format;
  view->info.subresourceRange = use->range;
  view->info.subresourceRange.aspectMask = aspects;
  view->info.subresourceRange.layerCount = pg_view_layers(g, use);
}
