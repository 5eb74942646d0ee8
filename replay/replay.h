/* Runs passgraph headers on a real driver, under the Khronos validation layer. */
#ifndef REPLAY_H
#define REPLAY_H

#include "cases.h"

#define COUNT(array) ((uint32_t)(sizeof(array) / sizeof *(array)))
#define TYPE(name) .sType = VK_STRUCTURE_TYPE_##name
#define STAGE(name) VK_PIPELINE_STAGE_2_##name##_BIT
#define ACCESS(name) VK_ACCESS_2_##name##_BIT
#define DEPTH_STENCIL (VK_IMAGE_ASPECT_DEPTH_BIT | VK_IMAGE_ASPECT_STENCIL_BIT)
#define MUST(call) must(call, #call)

enum { MOST_FAMILIES = 16, MOST_QUEUES = PG_DEVICE_QUEUES, FRAMES_IN_FLIGHT = 3 };
/* Suits every device's offset alignments. */
enum { PIECE = 256 };

/* report.c */
extern uint32_t error_count;
extern const char *expected_error; /* While set, messages are not shown, and those with this id are counted. */
VKAPI_ATTR VkBool32 VKAPI_CALL on_message(VkDebugUtilsMessageSeverityFlagBitsEXT, VkDebugUtilsMessageTypeFlagsEXT,
                                          const VkDebugUtilsMessengerCallbackDataEXT *, void *);
void say(const char *format, ...);
void report_error(const char *id, const char *text);
void note(uint32_t resource, const char *text); /* Once for each case. The resource may be PG_NONE. */
void forget_notes(void);
_Noreturn void give_up(const char *reason);
void must(VkResult, const char *what);
void *grow(void *array, size_t count, size_t size); /* Makes room for one more than `count`. */

/* device.c */
typedef enum QueueMode { SEPARATE_FAMILIES, ONE_FAMILY, ONE_QUEUE } QueueMode;
typedef struct Gpu {
  VkInstance instance;
  VkPhysicalDevice physical;
  VkDevice device;
  VkPhysicalDeviceProperties properties;
  VkPhysicalDeviceMemoryProperties memory;
  VkQueueFamilyProperties families[MOST_FAMILIES];
  uint32_t family_count, graphics_family;
  VkQueue graphics_queue;
  VkSampler sampler;
  bool headless, swapchain, local_read, feedback_loops, maintenance8, foreign, resolves_one_aspect, mesh_shaders, ray_tracing;
} Gpu;
extern Gpu gpu;
void open_gpu(uint32_t index);
void close_gpu(void);
void choose_queues(const Case *, QueueMode, pg_create_info *);
void name_object(VkObjectType, uint64_t handle, const char *name);
void label_commands(VkCommandBuffer, const char *name); /* NULL ends the label. */

/* control.c */
void prove_layer_is_on(void);

/* scratch.c: all of these last until `free_scratch`. */
typedef struct Bytes {
  VkBuffer buffer;
  VkDeviceSize offset;
  void *mapped;
} Bytes;
void keep_until_end(VkObjectType, uint64_t handle);
Bytes scratch_bytes(VkDeviceSize size); /* Zeros that nothing else uses, so that they add no hazard. */
VkImage scratch_image(const VkImageCreateInfo *);
VkDescriptorSet scratch_set(VkDescriptorSetLayout, uint32_t descriptors);
VkCommandBuffer begin_commands(uint32_t family);
void submit_commands(VkQueue, VkCommandBuffer);
void free_scratch(void);

/* run.c */
typedef struct Options {
  QueueMode queues;
  uint32_t frames;
  bool resize, native;
} Options;
extern Options options;
extern const Case *current;
extern pg_context graph;
void run_case(const Case *);

/* resources.c */
extern VkImageCreateInfo *image_infos; /* By resource, as each was really created. */
VkExtent3D small_extent(uint32_t resource, uint32_t limit);
void adapt_image(pg_context *, uint32_t resource, VkImageCreateInfo *);
void adapt_buffer(pg_context *, uint32_t resource, VkBufferCreateInfo *);
VkDeviceSize real_offset(uint32_t resource, VkDeviceSize offset);
VkImageView view_of(const pg_use *);
VkImageAspectFlags first_aspect(VkImageAspectFlags);
pg_use aspect_of(const pg_use *, VkImageAspectFlags aspect);

/* stand-ins.c */
VkPipelineStageFlags2 real_stages(VkPipelineStageFlags2);
VkImageLayout real_layout(VkImageLayout);
bool is_storage(pg_usage);
pg_usage real_usage(const pg_use *);
void intercept_barriers(const pg_plan *, pg_functions *);

/* semaphores.c */
void intercept_semaphores(pg_functions *);
void expect_signal(VkSemaphore, uint64_t value);
bool can_wait(VkSemaphore, uint64_t value);

/* swapchains.c */
void create_swapchain(uint32_t resource);
void acquire_image(uint32_t resource);
void present_image(uint32_t resource);
void destroy_swapchains(void);

/* imports.c */
void create_imports(uint32_t frames);
void bring_to_arrival_layouts(uint32_t resource);
void hand_over_imports(void);
void make_outside_accesses(bool final);
void destroy_imports(void);

/* The uses of a pass, or an outside access. */
typedef struct Work {
  pg_kind kind;
  const pg_use *uses;
  uint32_t count;
  VkCommandBuffer commands;
} Work;

/* passes.c */
extern pg_rendering scope; /* The open rendering scope, or the last one. */
void open_scope(pg_rendering *);
void record_work(const Work *);
bool overlap(const pg_use *, const pg_use *);
void intercept_passes(pg_create_info *);

/* transfers.c, shading.c */
void record_transfers(const Work *);
void clear_image(const Work *, const pg_use *);
void record_shading(const Work *);

/* shaders.c, pipelines.c */
enum { MOST_BINDINGS = 128, MOST_VERTEX_BUFFERS = 16 };
typedef struct Binding {
  VkDescriptorType type;
  VkShaderStageFlags stages;
  VkImageViewType view_type;
  Numeric numeric;
  uint32_t input_index; /* PG_NONE for depth and stencil. */
  uint32_t multisampled, reads, writes, coherent;
} Binding;
/* Compared by its bytes, so it has no padding. Binding 0 takes what the shaders read, to keep their loads alive. */
typedef struct Program {
  VkShaderStageFlags stages;
  VkPipelineCreateFlags flags;
  uint32_t vertex_buffers, samples, color_count, binding_count;
  VkFormat colors[PG_MAX_COLOR_ATTACHMENTS], depth, stencil;
  Numeric color_numerics[PG_MAX_COLOR_ATTACHMENTS];
  uint32_t written_colors;
  VkImageAspectFlags tested, written;
  Binding bindings[MOST_BINDINGS];
} Program;
typedef struct Pipeline {
  VkPipeline pipeline;
  VkPipelineLayout layout;
  VkDescriptorSetLayout set_layout;
} Pipeline;
VkShaderModule assemble_shader(const Program *, VkShaderStageFlagBits);
Pipeline pipeline_for(const Program *);
void destroy_pipelines(void);

#endif
