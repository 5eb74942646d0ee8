/* ---- What a plan is made of ------------------------------------------------------------------------------------ */

typedef enum pg_queue {
  PG_GRAPHICS, PG_COMPUTE, PG_TRANSFER, PG_VIDEO_DECODE, PG_VIDEO_ENCODE,
  PG_HOST, PG_EXTERNAL, PG_FOREIGN
} pg_queue;

enum { PG_DEVICE_QUEUES = PG_HOST, PG_TIMELINES = PG_HOST + 1 };

#define PG_NONE 0xffffffffu

typedef enum pg_type { PG_IMAGE, PG_BUFFER, PG_ACCELERATION_STRUCTURE } pg_type;
typedef enum pg_lifetime { PG_TRANSIENT, PG_PERSISTENT, PG_IMPORTED, PG_SWAPCHAIN, PG_UNUSED } pg_lifetime;

typedef struct pg_resource {
  const char *name;
  pg_type type; /* An acceleration structure is known by the buffer that backs it. */
  pg_lifetime lifetime;
  uint32_t copies;        /* history + 1 */
  uint32_t shared_queues; /* One bit for each pg_queue if it is CONCURRENT, and otherwise 0. */
  bool host_visible;
  VkFlags usage;
  VkDeviceSize size; /* Buffers only. The rest is for images. */
  VkImageCreateFlags flags;
  VkImageType image_type;
  VkFormat format;
  VkExtent3D extent;
  uint32_t mips, layers, samples, planes;
  VkImageTiling tiling;
  VkImageLayout initial_layout;
} pg_resource;

/* The graph's `as`. */
typedef enum pg_usage {
  PG_AS_SAMPLED, PG_AS_UNIFORM, PG_AS_STORAGE_READ, PG_AS_STORAGE_WRITE, PG_AS_STORAGE_READ_WRITE,
  PG_AS_INPUT_ATTACHMENT, PG_AS_TRACE, PG_AS_VERTEX, PG_AS_INDEX, PG_AS_INDIRECT,
  PG_AS_COLOR_ATTACHMENT, PG_AS_DEPTH_STENCIL_ATTACHMENT, PG_AS_DEPTH_STENCIL_READ, PG_AS_RESOLVE_ATTACHMENT,
  PG_AS_SHADING_RATE, PG_AS_DENSITY_MAP,
  PG_AS_COPY_SRC, PG_AS_COPY_DST, PG_AS_BLIT_SRC, PG_AS_BLIT_DST, PG_AS_RESOLVE_SRC, PG_AS_RESOLVE_DST, PG_AS_CLEAR,
  PG_AS_BUILD_INPUT, PG_AS_BUILD_SRC, PG_AS_BUILD_DST, PG_AS_BUILD_SCRATCH, PG_AS_HOST_READ, PG_AS_HOST_WRITE,
  PG_AS_DECODE_SRC, PG_AS_DECODE_DST, PG_AS_DECODE_DPB,
  PG_AS_ENCODE_SRC, PG_AS_ENCODE_DST, PG_AS_ENCODE_DPB, PG_AS_QUANTIZATION_MAP
} pg_usage;

enum {
  PG_WRITES = 1,
  PG_COHERENT = 2,
  PG_TEXEL = 4,
  PG_FEEDBACK = 8, /* An attachment that its pass also samples: the pipeline must allow a feedback loop. */
  PG_FLUSH = 16,
  PG_INVALIDATE = 32
};

typedef struct pg_use {
  uint32_t resource;
  uint32_t age; /* 0 for this frame's copy, 1 for the previous frame's, and so on. */
  pg_usage as;
  VkPipelineStageFlags2 stages;
  uint32_t traits;           /* PG_WRITES and its like. */
  VkDeviceSize offset, size; /* Buffers only. The rest is for images. */
  VkImageSubresourceRange range;
  VkImageLayout layout;
  VkImageViewType view_type;
  VkImageUsageFlags view_usage;
  VkFormat plane_format; /* UNDEFINED unless the use is of one plane. */
} pg_use;

typedef enum pg_kind {
  PG_KIND_GRAPHICS, PG_KIND_COMPUTE, PG_KIND_RAY_TRACING, PG_KIND_ACCELERATION_BUILD, PG_KIND_TRANSFER,
  PG_KIND_VIDEO_DECODE, PG_KIND_VIDEO_ENCODE, PG_KIND_HOST
} pg_kind;

typedef struct pg_pass {
  const char *name;
  pg_kind kind;
  uint32_t flag;                 /* Its `when`, or PG_NONE. */
  uint32_t first_use, use_count; /* In the graph's order. A culled pass has none. */
} pg_pass;

/* One attachment of a rendering scope. Depth and stencil are two. */
typedef struct pg_attachment {
  VkImageAspectFlags aspect;
  uint32_t use, resolve_use; /* Into `uses`. PG_NONE if it is not resolved. */
  VkAttachmentLoadOp load_op;
  VkAttachmentStoreOp store_op;
  VkResolveModeFlagBits resolve_mode;
} pg_attachment;

typedef enum pg_reach { PG_ALL_MEMORY, PG_LAYER_ONLY, PG_ONE_IMAGE, PG_ONE_BUFFER } pg_reach;
typedef enum pg_half { PG_WHOLE, PG_RELEASE_HALF, PG_ACQUIRE_HALF } pg_half;

typedef struct pg_barrier {
  pg_reach reach;
  VkPipelineStageFlags2 src_stages;
  VkAccessFlags2 src_access;
  VkPipelineStageFlags2 dst_stages;
  VkAccessFlags2 dst_access;
  uint32_t resource, age;
  pg_half half;
  pg_queue src_queue, dst_queue;
  VkDeviceSize offset, size;
  VkImageSubresourceRange range;
  VkImageLayout old_layout, new_layout;
} pg_barrier;

typedef struct pg_dependency {
  VkDependencyFlags flags;
  uint32_t first_barrier, barrier_count;
  uint32_t event; /* PG_NONE for a pipeline barrier. */
} pg_dependency;

typedef enum pg_op {
  PG_RUN_PASS,        /* index: a pass */
  PG_BEGIN_RENDERING, /* index, count: attachments */
  PG_END_RENDERING,
  PG_BARRIER,         /* index: a dependency */
  PG_SET_EVENT,       /* index: a dependency */
  PG_WAIT_EVENTS,     /* index, count: dependencies */
  PG_RESET_EVENT      /* index: an event; stages */
} pg_op;

typedef struct pg_command {
  pg_op op;
  uint32_t index, count;
  VkPipelineStageFlags2 stages;
} pg_command;

typedef enum pg_semaphore_kind { PG_TIMELINE, PG_LAYER_TIMELINE, PG_IMAGE_ACQUIRED, PG_READY_TO_PRESENT } pg_semaphore_kind;

typedef struct pg_semaphore {
  pg_semaphore_kind kind;
  uint32_t owner;      /* A queue for a timeline, and otherwise a swapchain resource. */
  uint32_t value, age; /* The value counts from 1 in each frame. The age is how many frames back. */
  VkPipelineStageFlags2 stages;
} pg_semaphore;

typedef struct pg_submission {
  pg_queue queue;
  uint32_t first_command, command_count;
  uint32_t first_semaphore, wait_count, signal_count; /* The waits, then the signals. */
} pg_submission;

/* A line swept up through a heap meets each resource twice. What has ended lies below all that starts later. */
typedef enum pg_edge { PG_STARTS, PG_ENDS, PG_HEAP_ENDS } pg_edge;

typedef struct pg_placement {
  pg_edge edge;
  uint32_t resource;
} pg_placement;

typedef struct pg_plan {
  const char *name;
  uint32_t families[PG_DEVICE_QUEUES]; /* As planned. PG_NONE for a queue that the plan never names. */
  const pg_resource *resources;
  const pg_use *uses;
  const pg_pass *passes;
  const pg_attachment *attachments;
  const pg_barrier *barriers;
  const pg_dependency *dependencies;
  const pg_command *commands;
  const pg_semaphore *semaphores;
  const pg_submission *submissions; /* Those of `setup`, then those of a frame. */
  const pg_placement *placements;
  uint32_t resource_count, use_count, pass_count, flag_count, event_count, placement_count;
  uint32_t setup_count, submission_count;
  uint32_t most_barriers, most_events, most_semaphores, most_attachments; /* In one command or submission. */
  bool merges_passes;
} pg_plan;

/* The rows of the tables. */
#ifdef PG_PLAN_ONLY
#define PG_FOR_LAYER(bits) 0
#else
#define PG_FOR_LAYER(bits) (bits)
#endif
#define PG_RANGE(aspects, mip, mips, layer, layers) {aspects, mip, mips, layer, layers}
#define PG_NO_RANGE {0, 0, 0, 0, 0}
#define PG_NO_TRANSFER PG_WHOLE, PG_GRAPHICS, PG_GRAPHICS
#define PG_RELEASE(from, to) PG_RELEASE_HALF, from, to
#define PG_ACQUIRE(from, to) PG_ACQUIRE_HALF, from, to
#define PG_NO_LAYOUTS VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_UNDEFINED
#define PG_NO_VIEW PG_NO_RANGE, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_VIEW_TYPE_2D, 0, VK_FORMAT_UNDEFINED
#define PG_NO_IMAGE \
  0, VK_IMAGE_TYPE_1D, VK_FORMAT_UNDEFINED, {0, 0, 0}, 0, 0, 0, 0, VK_IMAGE_TILING_LINEAR, VK_IMAGE_LAYOUT_UNDEFINED
#define PG_MEMORY_BARRIER(src, src_access, dst, dst_access) \
  {PG_ALL_MEMORY, src, src_access, dst, dst_access, PG_NONE, 0, PG_NO_TRANSFER, 0, 0, PG_NO_RANGE, PG_NO_LAYOUTS}
#define PG_LAYER_BARRIER(src, dst, dst_access) \
  {PG_LAYER_ONLY, src, 0, dst, dst_access, PG_NONE, 0, PG_NO_TRANSFER, 0, 0, PG_NO_RANGE, PG_NO_LAYOUTS}
#define PG_BUFFER_BARRIER(resource, age, offset, size, transfer, src, src_access, dst, dst_access) \
  {PG_ONE_BUFFER, src, src_access, dst, dst_access, resource, age, transfer, offset, size, PG_NO_RANGE, PG_NO_LAYOUTS}
#define PG_IMAGE_BARRIER(resource, age, range, transfer, old_layout, src, src_access, new_layout, dst, dst_access) \
  {PG_ONE_IMAGE, src, src_access, dst, dst_access, resource, age, transfer, 0, 0, range, old_layout, new_layout}
