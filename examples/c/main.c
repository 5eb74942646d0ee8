/*
 * Renders four frames of frame.json and writes the last as a PPM picture: a red square slides behind a green bar and
 * leaves a trail. There is no barrier, semaphore or layout in this file. They are all in the generated frame.h.
 */
#include "frame.h"
#include "gpu.h"
#include "shapes.frag.h"
#include "shapes.vert.h"
#include "sky.comp.h"
#include "trails.comp.h"

enum { SIDE = 256, FRAMES = 4, MOST_COPIES = 2 };

static const char *path;
static VkPipeline pipelines[FRAME_NUM_PASSES];
static VkImageView views[FRAME_NUM_RESOURCES][MOST_COPIES];

/* Every use here is of a whole image, so one view for each history copy will do. */
static VkImageView view_of(pg_context *g, const pg_use *use) {
  VkImageView *view = &views[use->resource][pg_copy_of(g, use)];
  pg_view description;
  pg_view_info(g, use, pg_copy_of(g, use), &description);
  if (!*view) MUST(vkCreateImageView(device, &description.info, NULL, view));
  return *view;
}

/* The pass's sampled uses go to bindings 0 and 1, and its storage use to binding 2. */
static void bind(pg_context *g, uint32_t pass, VkCommandBuffer commands, VkPipelineBindPoint point) {
  VkDescriptorSet set;
  uint32_t textures = 0, numbers[2] = {(uint32_t)g->frame, 0};
  MUST(vkAllocateDescriptorSets(device, &(VkDescriptorSetAllocateInfo){
    TYPE(DESCRIPTOR_SET_ALLOCATE_INFO), .descriptorPool = pool, .descriptorSetCount = 1, .pSetLayouts = &set_layout}, &set));
  for (uint32_t i = 0; i < g->plan->passes[pass].use_count; i++) {
    const pg_use *use = pg_use_of(g, pass, i);
    bool samples = use->as == PG_AS_SAMPLED;
    if (!samples && use->as != PG_AS_STORAGE_WRITE) continue;
    if (use->age > 0) numbers[1] = pg_has_history(g, use);
    vkUpdateDescriptorSets(device, 1, &(VkWriteDescriptorSet){
      TYPE(WRITE_DESCRIPTOR_SET), .dstSet = set, .dstBinding = samples ? textures++ : 2, .descriptorCount = 1,
      .descriptorType = samples ? VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER : VK_DESCRIPTOR_TYPE_STORAGE_IMAGE,
      .pImageInfo = &(VkDescriptorImageInfo){.imageView = view_of(g, use), .imageLayout = use->layout}}, 0, NULL);
  }
  vkCmdBindPipeline(commands, point, pipelines[pass]);
  vkCmdBindDescriptorSets(commands, point, layout, 0, 1, &set, 0, NULL);
  vkCmdPushConstants(commands, layout, VK_SHADER_STAGE_ALL, 0, sizeof numbers, numbers);
}

static void save(const unsigned char *pixels) {
  FILE *file = fopen(path, "wb");
  if (!file) perror(path), exit(1);
  fprintf(file, "P6\n%d %d\n255\n", SIDE, SIDE);
  for (int i = 0; i < SIDE * SIDE; i++) fwrite(pixels + 4 * i, 1, 3, file);
  if (fclose(file) != 0) perror(path), exit(1);
}

static void prepare_rendering(pg_context *g, pg_rendering *scope, VkCommandBuffer commands) {
  (void)commands;
  for (uint32_t i = 0; i < scope->count; i++) {
    scope->attachments[i].imageView = view_of(g, scope->uses[i]);
    if (scope->uses[i]->resource == FRAME_RESOURCE_DEPTH) scope->attachments[i].clearValue.depthStencil.depth = 1;
  }
}

static void record_pass(pg_context *g, uint32_t pass, VkCommandBuffer commands) {
  const pg_use *first = pg_use_of(g, pass, 0);
  switch (pass) {
  case FRAME_PASS_SKY:
  case FRAME_PASS_TRAILS:
    bind(g, pass, commands, VK_PIPELINE_BIND_POINT_COMPUTE);
    vkCmdDispatch(commands, SIDE / 8, SIDE / 8, 1);
    break;
  case FRAME_PASS_SHAPES:
    bind(g, pass, commands, VK_PIPELINE_BIND_POINT_GRAPHICS);
    vkCmdDraw(commands, 4, 3, 0, 0);
    break;
  case FRAME_PASS_BADGE:
    vkCmdClearAttachments(commands, 1, &(VkClearAttachment){VK_IMAGE_ASPECT_COLOR_BIT, 0, {.color.float32 = {1, 1, 1, 1}}},
                          1, &(VkClearRect){{{8, 8}, {24, 24}}, 0, 1});
    break;
  case FRAME_PASS_DOWNLOAD:
    vkCmdCopyImageToBuffer(commands, pg_image(g, first), first->layout, pg_buffer(g, pg_use_of(g, pass, 1)), 1, &(VkBufferImageCopy){
      .imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1}, .imageExtent = pg_extent(g, first)});
    break;
  case FRAME_PASS_SAVE:
    save(pg_mapped(g, first));
  }
}

int main(int count, char **arguments) {
  path = count > 1 ? arguments[1] : "picture.ppm";
  open_device();
  create_layout(FRAMES * FRAME_NUM_PASSES);
  const pg_resource *resources = frame_plan()->resources;
  pipelines[FRAME_PASS_SKY] = compute_pipeline(SHADER(COMPUTE, sky_comp));
  pipelines[FRAME_PASS_TRAILS] = compute_pipeline(SHADER(COMPUTE, trails_comp));
  pipelines[FRAME_PASS_SHAPES] = graphics_pipeline(SHADER(VERTEX, shapes_vert), SHADER(FRAGMENT, shapes_frag),
                                                   resources[FRAME_RESOURCE_SCENE].format, resources[FRAME_RESOURCE_DEPTH].format, SIDE);
  pg_context g;
  MUST(pg_create(&g, frame_plan(), &(pg_create_info){
    .instance = instance, .physical_device = physical_device, .device = device,
    .queues = {queues[0], queues[1], queues[2]}, .families = {families[0], families[1], families[2]},
    .record_pass = record_pass, .prepare_rendering = prepare_rendering}));
  MUST(pg_allocate(&g));
  MUST(pg_setup(&g));
  for (int frame = 0; frame < FRAMES; frame++) {
    bool flags[FRAME_NUM_FLAGS] = {[FRAME_FLAG_BADGE] = frame == FRAMES - 2, [FRAME_FLAG_SAVE] = frame == FRAMES - 1};
    MUST(pg_submit_frame(&g, flags));
  }

  MUST(pg_wait_idle(&g));
  for (int i = 0; i < FRAME_NUM_RESOURCES * MOST_COPIES; i++) vkDestroyImageView(device, views[i / MOST_COPIES][i % MOST_COPIES], NULL);
  for (int i = 0; i < FRAME_NUM_PASSES; i++) vkDestroyPipeline(device, pipelines[i], NULL);
  pg_destroy(&g);
  close_device();
  return 0;
}
