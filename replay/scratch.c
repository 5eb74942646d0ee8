/* Objects that last for one case. None is used twice, so they need no barriers, which could hide a missing one. */
#include "replay.h"

enum { CHUNK_BYTES = 1 << 18, POOL_DESCRIPTORS = 4 * MOST_BINDINGS };

typedef struct Object {
  VkObjectType type;
  uint64_t handle;
} Object;

static Object *objects;
static size_t object_count;
static Bytes chunk;
static VkDeviceSize chunk_size;
static VkDescriptorPool pool;
static uint32_t pool_room;
static VkCommandPool command_pools[MOST_FAMILIES];

void keep_until_end(VkObjectType type, uint64_t handle) {
  objects = grow(objects, object_count, sizeof *objects);
  objects[object_count++] = (Object){type, handle};
}

/* Zeroed and mapped, where the resource can be host-visible. */
static VkDeviceMemory allocate(VkMemoryRequirements needs, void **mapped) {
  const VkMemoryPropertyFlags visible = VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT;
  uint32_t first = PG_NONE, mappable = PG_NONE;
  for (uint32_t type = gpu.memory.memoryTypeCount; type-- > 0;) {
    if (!(needs.memoryTypeBits >> type & 1)) continue;
    first = type;
    if ((gpu.memory.memoryTypes[type].propertyFlags & visible) == visible) mappable = type;
  }
  VkDeviceMemory memory;
  VkMemoryAllocateFlagsInfo flags = {TYPE(MEMORY_ALLOCATE_FLAGS_INFO), .flags = VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT};
  MUST(vkAllocateMemory(gpu.device, &(VkMemoryAllocateInfo){
    TYPE(MEMORY_ALLOCATE_INFO), .pNext = &flags, .allocationSize = needs.size,
    .memoryTypeIndex = mappable == PG_NONE ? first : mappable}, NULL, &memory));
  keep_until_end(VK_OBJECT_TYPE_DEVICE_MEMORY, (uint64_t)memory);
  if (mappable == PG_NONE) return memory;
  MUST(vkMapMemory(gpu.device, memory, 0, VK_WHOLE_SIZE, 0, mapped));
  memset(*mapped, 0, needs.size);
  return memory;
}

static void new_chunk(VkDeviceSize size) {
  uint32_t families[MOST_FAMILIES];
  for (uint32_t i = 0; i < gpu.family_count; i++) families[i] = i;
  chunk_size = pg_max(size, CHUNK_BYTES);
  chunk.offset = 0;
  MUST(vkCreateBuffer(gpu.device, &(VkBufferCreateInfo){
    TYPE(BUFFER_CREATE_INFO), .size = chunk_size,
    .usage = VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT | VK_BUFFER_USAGE_STORAGE_BUFFER_BIT |
             VK_BUFFER_USAGE_INDEX_BUFFER_BIT | VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT |
             (gpu.ray_tracing ? VK_BUFFER_USAGE_SHADER_BINDING_TABLE_BIT_KHR : 0),
    .sharingMode = gpu.family_count > 1 ? VK_SHARING_MODE_CONCURRENT : VK_SHARING_MODE_EXCLUSIVE,
    .queueFamilyIndexCount = gpu.family_count, .pQueueFamilyIndices = families}, NULL, &chunk.buffer));
  VkMemoryRequirements needs;
  vkGetBufferMemoryRequirements(gpu.device, chunk.buffer, &needs);
  MUST(vkBindBufferMemory(gpu.device, chunk.buffer, allocate(needs, &chunk.mapped), 0));
  keep_until_end(VK_OBJECT_TYPE_BUFFER, (uint64_t)chunk.buffer);
}

Bytes scratch_bytes(VkDeviceSize size) {
  size = pg_align(size, PIECE);
  if (chunk.offset + size > chunk_size) new_chunk(size);
  Bytes bytes = {chunk.buffer, chunk.offset, (char *)chunk.mapped + chunk.offset};
  chunk.offset += size;
  return bytes;
}

VkImage scratch_image(const VkImageCreateInfo *info) {
  VkImage image;
  VkMemoryRequirements needs;
  void *mapped;
  MUST(vkCreateImage(gpu.device, info, NULL, &image));
  vkGetImageMemoryRequirements(gpu.device, image, &needs);
  MUST(vkBindImageMemory(gpu.device, image, allocate(needs, &mapped), 0));
  keep_until_end(VK_OBJECT_TYPE_IMAGE, (uint64_t)image);
  return image;
}

VkDescriptorSet scratch_set(VkDescriptorSetLayout layout, uint32_t descriptors) {
  if (descriptors > pool_room) {
    VkDescriptorPoolSize sizes[VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT + 1];
    for (uint32_t type = 0; type < COUNT(sizes); type++) sizes[type] = (VkDescriptorPoolSize){type, POOL_DESCRIPTORS};
    MUST(vkCreateDescriptorPool(gpu.device, &(VkDescriptorPoolCreateInfo){
      TYPE(DESCRIPTOR_POOL_CREATE_INFO), .maxSets = POOL_DESCRIPTORS, .poolSizeCount = COUNT(sizes), .pPoolSizes = sizes}, NULL, &pool));
    keep_until_end(VK_OBJECT_TYPE_DESCRIPTOR_POOL, (uint64_t)pool);
    pool_room = POOL_DESCRIPTORS;
  }
  pool_room -= descriptors;
  VkDescriptorSet set;
  MUST(vkAllocateDescriptorSets(gpu.device, &(VkDescriptorSetAllocateInfo){
    TYPE(DESCRIPTOR_SET_ALLOCATE_INFO), .descriptorPool = pool, .descriptorSetCount = 1, .pSetLayouts = &layout}, &set));
  return set;
}

VkCommandBuffer begin_commands(uint32_t family) {
  if (!command_pools[family]) {
    MUST(vkCreateCommandPool(gpu.device, &(VkCommandPoolCreateInfo){TYPE(COMMAND_POOL_CREATE_INFO), .queueFamilyIndex = family},
                             NULL, &command_pools[family]));
    keep_until_end(VK_OBJECT_TYPE_COMMAND_POOL, (uint64_t)command_pools[family]);
  }
  VkCommandBuffer commands;
  MUST(vkAllocateCommandBuffers(gpu.device, &(VkCommandBufferAllocateInfo){
    TYPE(COMMAND_BUFFER_ALLOCATE_INFO), .commandPool = command_pools[family], .commandBufferCount = 1}, &commands));
  MUST(vkBeginCommandBuffer(commands, &(VkCommandBufferBeginInfo){TYPE(COMMAND_BUFFER_BEGIN_INFO)}));
  return commands;
}

void submit_commands(VkQueue queue, VkCommandBuffer commands) {
  MUST(vkEndCommandBuffer(commands));
  MUST(vkQueueSubmit(queue, 1, &(VkSubmitInfo){TYPE(SUBMIT_INFO), .commandBufferCount = 1, .pCommandBuffers = &commands}, VK_NULL_HANDLE));
}

void free_scratch(void) {
  while (object_count > 0) {
    Object object = objects[--object_count];
    switch (object.type) {
    case VK_OBJECT_TYPE_DEVICE_MEMORY: vkFreeMemory(gpu.device, (VkDeviceMemory)object.handle, NULL); break;
    case VK_OBJECT_TYPE_BUFFER: vkDestroyBuffer(gpu.device, (VkBuffer)object.handle, NULL); break;
    case VK_OBJECT_TYPE_BUFFER_VIEW: vkDestroyBufferView(gpu.device, (VkBufferView)object.handle, NULL); break;
    case VK_OBJECT_TYPE_IMAGE: vkDestroyImage(gpu.device, (VkImage)object.handle, NULL); break;
    case VK_OBJECT_TYPE_IMAGE_VIEW: vkDestroyImageView(gpu.device, (VkImageView)object.handle, NULL); break;
    case VK_OBJECT_TYPE_DESCRIPTOR_POOL: vkDestroyDescriptorPool(gpu.device, (VkDescriptorPool)object.handle, NULL); break;
    default: vkDestroyCommandPool(gpu.device, (VkCommandPool)object.handle, NULL);
    }
  }
  chunk_size = pool_room = 0;
  memset(command_pools, 0, sizeof command_pools);
}
