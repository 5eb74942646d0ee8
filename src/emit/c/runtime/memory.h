/* ---- Memory ---------------------------------------------------------------------------------------------------- */

PG_API VkDeviceSize pg_align(VkDeviceSize value, VkDeviceSize alignment) {
  return (value + alignment - 1) / alignment * alignment;
}

PG_API VkDeviceSize pg_max(VkDeviceSize a, VkDeviceSize b) {
  return a > b ? a : b;
}

/* How many times memory is bound to a resource: once for each plane if it is DISJOINT. */
PG_API uint32_t pg_bindings(const pg_context *g, uint32_t resource) {
  return g->resources[resource].flags & VK_IMAGE_CREATE_DISJOINT_BIT ? g->plan->resources[resource].planes : 1;
}

PG_API VkImageAspectFlagBits pg_plane(uint32_t index) {
  return (VkImageAspectFlagBits)(VK_IMAGE_ASPECT_PLANE_0_BIT << index);
}

/* What the driver asks for. Disjoint planes lie one behind the other, at `offsets`. */
PG_API VkMemoryRequirements pg_requirements(pg_context *g, uint32_t resource, pg_copy *copy, VkDeviceSize offsets[3]) {
  VkMemoryRequirements all = {0, 1, ~0u};
  uint32_t bindings = pg_bindings(g, resource);
  for (uint32_t i = 0; i < bindings; i++) {
    PG_STRUCT(VkMemoryRequirements2, part, MEMORY_REQUIREMENTS_2);
    PG_STRUCT(VkImagePlaneMemoryRequirementsInfo, plane, IMAGE_PLANE_MEMORY_REQUIREMENTS_INFO);
    PG_STRUCT(VkImageMemoryRequirementsInfo2, info, IMAGE_MEMORY_REQUIREMENTS_INFO_2);
    plane.planeAspect = pg_plane(i);
    info.pNext = bindings > 1 ? &plane : NULL;
    info.image = copy->image;
    if (copy->image) g->info.vk.vkGetImageMemoryRequirements2(g->info.device, &info, &part);
    else g->info.vk.vkGetBufferMemoryRequirements(g->info.device, copy->buffer, &part.memoryRequirements);
    offsets[i] = pg_align(all.size, part.memoryRequirements.alignment);
    all.size = offsets[i] + part.memoryRequirements.size;
    all.alignment = pg_max(all.alignment, part.memoryRequirements.alignment);
    all.memoryTypeBits &= part.memoryRequirements.memoryTypeBits;
  }
  if (g->plan->resources[resource].host_visible) {
    /* A flush or an invalidation must not reach into a neighbour. */
    all.alignment = pg_max(all.alignment, g->atom_size);
    all.size = pg_align(all.size, g->atom_size);
  }
  return all;
}

PG_API VkResult pg_choose_memory_type(pg_context *g, uint32_t resource, uint32_t allowed) {
  const pg_resource *planned = &g->plan->resources[resource];
  pg_state *state = &g->resources[resource];
  VkMemoryPropertyFlags wishes[3] = {VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT, VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT, 0};
  if (planned->host_visible) {
    wishes[0] = VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_CACHED_BIT;
    wishes[1] = wishes[2] = VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT;
  } else if (planned->type == PG_IMAGE && state->usage & VK_IMAGE_USAGE_TRANSIENT_ATTACHMENT_BIT) {
    wishes[0] = VK_MEMORY_PROPERTY_LAZILY_ALLOCATED_BIT;
  }
  for (uint32_t wish = 0; wish < 3; wish++) {
    for (uint32_t type = 0; type < g->memory_properties.memoryTypeCount; type++) {
      VkMemoryPropertyFlags flags = g->memory_properties.memoryTypes[type].propertyFlags;
      if (!(allowed >> type & 1) || (flags & wishes[wish]) != wishes[wish]) continue;
      state->memory_type = type;
      return VK_SUCCESS;
    }
  }
  return pg_fail(g, VK_ERROR_FEATURE_NOT_PRESENT, "no memory type suits a resource");
}

/* One VkDeviceMemory, as resources are placed in it. */
typedef struct pg_block {
  VkDeviceSize size;
  VkDeviceSize floors[2]; /* The top of what has ended: of the optimal resources, and of the linear ones. */
  bool has_addresses;
  VkDeviceMemory memory;
  void *mapped;
} pg_block;

/* Puts a resource above everything in its memory type's block that has ended. */
PG_API VkResult pg_place(pg_context *g, uint32_t resource, pg_copy *copy, pg_block *blocks) {
  const pg_resource *planned = &g->plan->resources[resource];
  const pg_state *state = &g->resources[resource];
  VkDeviceSize offsets[3];
  VkMemoryRequirements needs = pg_requirements(g, resource, copy, offsets);
  PG_TRY(pg_choose_memory_type(g, resource, needs.memoryTypeBits));
  pg_block *block = &blocks[state->memory_type];
  /* A linear and an optimal resource that share a page would alias [resources-bufferimagegranularity]. */
  VkDeviceSize floor = pg_max(block->floors[state->linear], pg_align(block->floors[!state->linear], g->granularity));
  copy->memory.offset = pg_align(floor, needs.alignment);
  copy->memory.size = needs.size;
  block->size = pg_max(block->size, copy->memory.offset + needs.size);
  block->has_addresses |= planned->type != PG_IMAGE && state->usage & VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT;
  return VK_SUCCESS;
}

/* The first resource to be bound to a block allocates it, and frees it in the end. */
PG_API VkResult pg_bind(pg_context *g, uint32_t resource, pg_copy *copy, pg_block *blocks) {
  uint32_t type = g->resources[resource].memory_type, bindings = pg_bindings(g, resource);
  pg_block *block = &blocks[type];
  VkDevice device = g->info.device;
  if (!block->memory) {
    PG_STRUCT(VkMemoryAllocateFlagsInfo, flags, MEMORY_ALLOCATE_FLAGS_INFO);
    PG_STRUCT(VkMemoryAllocateInfo, info, MEMORY_ALLOCATE_INFO);
    flags.flags = VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT;
    info.pNext = block->has_addresses ? &flags : NULL;
    info.allocationSize = block->size;
    info.memoryTypeIndex = type;
    PG_CALL(g, vkAllocateMemory, device, &info, g->info.allocator, &block->memory);
    copy->owns_memory = true;
  }
  copy->memory.memory = block->memory;
  if (g->plan->resources[resource].host_visible) {
    if (!block->mapped) PG_CALL(g, vkMapMemory, device, block->memory, 0, VK_WHOLE_SIZE, 0, &block->mapped);
    copy->memory.mapped = (char *)block->mapped + copy->memory.offset;
    copy->memory.needs_flush = !(g->memory_properties.memoryTypes[type].propertyFlags & VK_MEMORY_PROPERTY_HOST_COHERENT_BIT);
  }
  if (copy->buffer) {
    PG_CALL(g, vkBindBufferMemory, device, copy->buffer, block->memory, copy->memory.offset);
    return VK_SUCCESS;
  }
  VkDeviceSize offsets[3] = {0, 0, 0};
  VkBindImagePlaneMemoryInfo planes[3];
  VkBindImageMemoryInfo infos[3];
  if (bindings > 1) pg_requirements(g, resource, copy, offsets);
  for (uint32_t i = 0; i < bindings; i++) {
    VkBindImagePlaneMemoryInfo plane = {VK_STRUCTURE_TYPE_BIND_IMAGE_PLANE_MEMORY_INFO, NULL, pg_plane(i)};
    VkBindImageMemoryInfo info = {VK_STRUCTURE_TYPE_BIND_IMAGE_MEMORY_INFO, bindings > 1 ? &planes[i] : NULL,
                                  copy->image, block->memory, copy->memory.offset + offsets[i]};
    planes[i] = plane;
    infos[i] = info;
  }
  PG_CALL(g, vkBindImageMemory2, device, bindings, infos);
  return VK_SUCCESS;
}

/*
 * The plan's offsets are estimates, and only their order is kept: a resource that ends below another's start in the
 * plan ends below it here too, whatever sizes the driver reports. So no two overlap unless the plan has the barriers.
 */
PG_API VkResult pg_bind_transients(pg_context *g) {
  const pg_placement *steps = g->plan->placements;
  pg_block blocks[VK_MAX_MEMORY_TYPES];
  for (uint32_t first = 0, end = 0; first < g->plan->placement_count; first = ++end) {
    memset(blocks, 0, sizeof blocks);
    for (; steps[end].edge != PG_HEAP_ENDS; end++) {
      const pg_state *state = &g->resources[steps[end].resource];
      if (steps[end].edge == PG_STARTS) {
        PG_TRY(pg_place(g, steps[end].resource, state->copies, blocks));
      } else {
        VkDeviceSize *floor = &blocks[state->memory_type].floors[state->linear];
        *floor = pg_max(*floor, state->copies->memory.offset + state->copies->memory.size);
      }
    }
    for (uint32_t i = first; i < end; i++) {
      if (steps[i].edge == PG_STARTS) PG_TRY(pg_bind(g, steps[i].resource, g->resources[steps[i].resource].copies, blocks));
    }
  }
  return VK_SUCCESS;
}

PG_API VkResult pg_create_copy(pg_context *g, uint32_t resource, uint32_t index) {
  pg_state *state = &g->resources[resource];
  pg_copy *copy = pg_renew_copy(g, resource, index);
  VkImage image;
  VkBuffer buffer;
  if (g->plan->resources[resource].type == PG_IMAGE) {
    VkImageCreateInfo info = pg_image_info(g, resource);
    if (g->info.prepare_image) g->info.prepare_image(g, resource, &info);
    PG_CALL(g, vkCreateImage, g->info.device, &info, g->info.allocator, &image);
    copy->image = image;
    state->extent = info.extent;
    state->format = info.format;
    state->flags = info.flags;
    state->usage = info.usage;
    state->linear = info.tiling == VK_IMAGE_TILING_LINEAR;
  } else {
    VkBufferCreateInfo info = pg_buffer_info(g, resource);
    if (g->info.prepare_buffer) g->info.prepare_buffer(g, resource, &info);
    PG_CALL(g, vkCreateBuffer, g->info.device, &info, g->info.allocator, &buffer);
    copy->buffer = buffer;
    state->usage = info.usage;
  }
  copy->owns_handle = true;
  return VK_SUCCESS;
}

PG_API VkResult pg_create_persistent_copy(pg_context *g, uint32_t resource, uint32_t index) {
  pg_copy *copy = &g->resources[resource].copies[index];
  pg_block blocks[VK_MAX_MEMORY_TYPES];
  memset(blocks, 0, sizeof blocks);
  VkResult result = pg_create_copy(g, resource, index);
  if (result == VK_SUCCESS) result = pg_place(g, resource, copy, blocks);
  if (result == VK_SUCCESS) result = pg_bind(g, resource, copy, blocks);
  if (result != VK_SUCCESS) pg_drop_copy(g, copy);
  return result;
}

PG_API VkResult pg_allocate(pg_context *g) {
  bool unbound = false;
  for (uint32_t resource = 0; resource < g->plan->resource_count; resource++) {
    const pg_resource *planned = &g->plan->resources[resource];
    for (uint32_t i = 0; i < planned->copies; i++) {
      const pg_copy *copy = &g->resources[resource].copies[i];
      unbound |= planned->lifetime == PG_TRANSIENT && !copy->memory.memory;
      if (copy->image || copy->buffer) continue;
      if (planned->lifetime == PG_TRANSIENT) PG_TRY(pg_create_copy(g, resource, i));
      if (planned->lifetime == PG_PERSISTENT) PG_TRY(pg_create_persistent_copy(g, resource, i));
    }
  }
  VkResult result = unbound ? pg_bind_transients(g) : VK_SUCCESS;
  if (result != VK_SUCCESS) pg_drop_transients(g);
  return result;
}
