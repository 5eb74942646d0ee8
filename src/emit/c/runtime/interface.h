/* ---- What an engine calls -------------------------------------------------------------------------------------- */

#ifndef PG_MAX_FRAMES_IN_FLIGHT
#define PG_MAX_FRAMES_IN_FLIGHT 4
#endif
#ifndef PG_MAX_SWAPCHAIN_IMAGES
#define PG_MAX_SWAPCHAIN_IMAGES 8
#endif
#ifndef PG_MAX_COLOR_ATTACHMENTS
#define PG_MAX_COLOR_ATTACHMENTS 8
#endif
#ifndef PG_MAX_EXTRA_SEMAPHORES
#define PG_MAX_EXTRA_SEMAPHORES 8
#endif
#ifndef PG_CALLOC /* Only pg_create allocates. */
#define PG_CALLOC(count, size) calloc(count, size)
#define PG_FREE(pointer) free(pointer)
#endif
#ifdef __GNUC__
#define PG_API static inline __attribute__((unused))
#else
#define PG_API static inline
#endif

#define PG_INSTANCE_FUNCTIONS(X) \
  X(vkGetDeviceProcAddr) X(vkGetPhysicalDeviceProperties) X(vkGetPhysicalDeviceMemoryProperties) \
  X(vkGetPhysicalDeviceToolProperties)
#define PG_DEVICE_FUNCTIONS(X) \
  X(vkCreateImage) X(vkDestroyImage) X(vkGetImageMemoryRequirements2) X(vkBindImageMemory2) \
  X(vkCreateBuffer) X(vkDestroyBuffer) X(vkGetBufferMemoryRequirements) X(vkBindBufferMemory) \
  X(vkAllocateMemory) X(vkFreeMemory) X(vkMapMemory) X(vkFlushMappedMemoryRanges) X(vkInvalidateMappedMemoryRanges) \
  X(vkCreateSemaphore) X(vkDestroySemaphore) X(vkWaitSemaphores) X(vkSignalSemaphore) \
  X(vkCreateEvent) X(vkDestroyEvent) X(vkCreateCommandPool) X(vkDestroyCommandPool) X(vkResetCommandPool) \
  X(vkAllocateCommandBuffers) X(vkBeginCommandBuffer) X(vkEndCommandBuffer) X(vkQueueSubmit2) \
  X(vkCmdPipelineBarrier2) X(vkCmdSetEvent2) X(vkCmdWaitEvents2) X(vkCmdResetEvent2) \
  X(vkCmdBeginRendering) X(vkCmdEndRendering)

#define PG_DECLARE(name) PFN_##name name;
typedef struct pg_functions {
  PG_INSTANCE_FUNCTIONS(PG_DECLARE)
  PG_DEVICE_FUNCTIONS(PG_DECLARE)
} pg_functions;
#undef PG_DECLARE

typedef struct pg_context pg_context;

/* A rendering scope that is about to begin. All is filled in but the image views and the clear values. */
typedef struct pg_rendering {
  uint32_t pass; /* The scope's first. */
  VkRenderingInfo info;
  uint32_t count; /* The colour attachments come first, in the order of their uses; then depth, then stencil. */
  VkRenderingAttachmentInfo attachments[PG_MAX_COLOR_ATTACHMENTS + 2];
  const pg_use *uses[PG_MAX_COLOR_ATTACHMENTS + 2];
  const pg_use *resolve_uses[PG_MAX_COLOR_ATTACHMENTS + 2]; /* NULL where there is no resolve. */
} pg_rendering;

/* A submission that is about to be made. */
typedef struct pg_submit {
  pg_queue queue;
  bool in_setup, first_on_queue, last_on_queue;
  VkFence fence; /* Yours to set. */
  VkSubmitInfo2 info;
  VkSemaphoreSubmitInfo *waits, *signals;
  uint32_t room; /* For pg_add_wait and pg_add_signal. */
} pg_submit;

typedef struct pg_create_info {
  VkInstance instance;
  VkPhysicalDevice physical_device;
  VkDevice device;
  /* By pg_queue. One VkQueue may stand in several places. Where there is none, the graphics queue does the work. */
  VkQueue queues[PG_DEVICE_QUEUES];
  uint32_t families[PG_DEVICE_QUEUES];
  uint32_t frames_in_flight; /* 0 means 2. */
  const VkAllocationCallbacks *allocator;
  /* Functions that are left NULL are looked up. With VK_NO_PROTOTYPES, give this or all of them. */
  PFN_vkGetInstanceProcAddr get_instance_proc_addr;
  pg_functions vk;

  void *user;
  /* Records a pass's own commands. A host pass gets no command buffer, and does its work at once. */
  void (*record_pass)(pg_context *, uint32_t pass, VkCommandBuffer);
  /* Without it, each graphics pass begins and ends its own rendering. A plan that merges passes needs it. */
  void (*prepare_rendering)(pg_context *, pg_rendering *, VkCommandBuffer);
  /* Optional: last words on what pg_allocate creates, and on each submission. */
  void (*prepare_image)(pg_context *, uint32_t resource, VkImageCreateInfo *);
  void (*prepare_buffer)(pg_context *, uint32_t resource, VkBufferCreateInfo *);
  void (*prepare_submit)(pg_context *, pg_submit *);
} pg_create_info;

/* Where a resource's bytes are. */
typedef struct pg_memory {
  VkDeviceMemory memory;
  VkDeviceSize offset, size; /* Multiples of nonCoherentAtomSize if it needs flushing. */
  void *mapped;              /* At `offset`. NULL unless a host pass uses it. */
  bool needs_flush;          /* The memory is not HOST_COHERENT. */
} pg_memory;

/* `info.pNext` points into this structure. */
typedef struct pg_view {
  VkImageViewCreateInfo info;
  VkImageViewUsageCreateInfo usage;
} pg_view;

/* Start-up. After any failure, `error` says why. A context must not be moved. */
PG_API VkResult pg_create(pg_context *, const pg_plan *, const pg_create_info *);
PG_API void pg_destroy(pg_context *);
/* Your own handles. You must give imports. Give a transient with no memory bound, and anything else with it. */
PG_API VkImageCreateInfo pg_image_info(const pg_context *, uint32_t resource);
PG_API VkBufferCreateInfo pg_buffer_info(const pg_context *, uint32_t resource);
PG_API void pg_set_image(pg_context *, uint32_t resource, uint32_t copy, VkImage);
PG_API void pg_set_buffer(pg_context *, uint32_t resource, uint32_t copy, VkBuffer);
PG_API void pg_set_memory(pg_context *, uint32_t resource, uint32_t copy, const pg_memory *); /* For host passes. */
/* Creates each transient and persistent resource that has no handle, and binds their memory and all transients'. */
PG_API VkResult pg_allocate(pg_context *);
/* Brings the resources that are new since the last call to their default layouts, and waits for that. */
PG_API VkResult pg_setup(pg_context *);
/* Each waits until idle, then drops the resource and every transient. Call pg_allocate and pg_setup after the last. */
PG_API VkResult pg_resize_image(pg_context *, uint32_t resource, VkExtent3D);
PG_API VkResult pg_resize_buffer(pg_context *, uint32_t resource, VkDeviceSize); /* Ranges that reach its end follow. */

/* A frame. pg_begin_frame waits for the frame whose command buffers, events and semaphores this one reuses. */
PG_API VkResult pg_begin_frame(pg_context *);
PG_API VkSemaphore pg_acquire_semaphore(const pg_context *, uint32_t swapchain);
PG_API VkResult pg_set_swapchain_image(pg_context *, uint32_t swapchain, VkImage, uint32_t image_index);
/* `flags` has one entry for each `when` flag. NULL runs every pass. */
PG_API VkResult pg_submit_frame(pg_context *, const bool *flags);
PG_API VkQueue pg_present_queue(const pg_context *, uint32_t swapchain);
PG_API VkSemaphore pg_present_semaphore(const pg_context *, uint32_t swapchain);
PG_API VkResult pg_wait_idle(pg_context *);

/* In the callbacks. */
PG_API const pg_use *pg_use_of(const pg_context *, uint32_t pass, uint32_t position);
PG_API uint32_t pg_copy_of(const pg_context *, const pg_use *); /* Which history copy it means in this frame. */
PG_API bool pg_has_history(const pg_context *, const pg_use *); /* Whether a pass wrote it in the frame that it names. */
PG_API VkImage pg_image(const pg_context *, const pg_use *);
PG_API VkBuffer pg_buffer(const pg_context *, const pg_use *);
PG_API void *pg_mapped(const pg_context *, const pg_use *); /* The start of the resource, not of the use. */
PG_API VkExtent3D pg_extent(const pg_context *, const pg_use *); /* Of its first mip. */
PG_API void pg_view_info(const pg_context *, const pg_use *, uint32_t copy, pg_view *);
/* False once PG_MAX_EXTRA_SEMAPHORES have been added. */
PG_API bool pg_add_wait(pg_submit *, VkSemaphore, uint64_t value, VkPipelineStageFlags2);
PG_API bool pg_add_signal(pg_submit *, VkSemaphore, uint64_t value, VkPipelineStageFlags2);

typedef struct pg_copy {
  VkImage image;
  VkBuffer buffer;
  pg_memory memory;
  bool owns_handle, owns_memory;
  uint64_t written; /* 1 + the last frame in which a pass wrote it. */
} pg_copy;

typedef struct pg_state {
  pg_copy *copies;
  VkDeviceSize size;
  VkExtent3D extent;
  VkFormat format;
  VkImageCreateFlags flags;
  VkFlags usage;
  bool linear, needs_setup;
  uint32_t memory_type;
  uint32_t families[PG_DEVICE_QUEUES], family_count;
  /* Swapchains only. */
  pg_queue present_queue;
  uint32_t present_index;
  bool acquired_once;
  VkSemaphore acquired[PG_MAX_FRAMES_IN_FLIGHT], presentable[PG_MAX_SWAPCHAIN_IMAGES];
} pg_state;

/* What one frame in flight has to itself. */
typedef struct pg_slot {
  VkCommandPool pools[PG_DEVICE_QUEUES];
  VkCommandBuffer *command_buffers;
  VkEvent *events;
  uint64_t done_at[PG_DEVICE_QUEUES];
} pg_slot;

struct pg_context {
  const pg_plan *plan;
  pg_create_info info; /* With the queues and functions that were left out filled in. */
  uint64_t frame;      /* How many have been submitted. */
  const char *error;
  pg_state *resources;
  /* The timeline done[q] reaches done_value[q] when all that was submitted to q has finished. */
  VkSemaphore done[PG_DEVICE_QUEUES];
  uint64_t done_value[PG_DEVICE_QUEUES];

  /* The rest is private. */
  VkSemaphore timelines[PG_TIMELINES];
  uint64_t bases[PG_TIMELINES], strides[PG_TIMELINES], frames_since_setup;
  bool in_setup, is_set_up, validating;
  pg_slot slots[PG_MAX_FRAMES_IN_FLIGHT];
  VkPhysicalDeviceMemoryProperties memory_properties;
  VkDeviceSize granularity, atom_size;
  VkMemoryBarrier2 *memory_barriers;
  VkBufferMemoryBarrier2 *buffer_barriers;
  VkImageMemoryBarrier2 *image_barriers;
  VkDependencyInfo *dependencies;
  VkEvent *events;
  VkSemaphoreSubmitInfo *waits, *signals;
};
