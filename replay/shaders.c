/* Assembles SPIR-V that reads and writes just what a program binds, so that the replay needs no shader compiler. */
#include "replay.h"
#include "spirv.h"

enum { MOST_WORDS = 16384 };

typedef struct Words {
  uint32_t count, data[MOST_WORDS];
} Words;

/* The sections of the module that is being written. */
static struct {
  Words capabilities, interface, modes, decorations, globals, body, all;
  uint32_t next_id, sum;
} m;

#define LIST(...) (const uint32_t[]){__VA_ARGS__}, COUNT(((const uint32_t[]){__VA_ARGS__}))
#define EMIT(section, ...) emit(&m.section, LIST(__VA_ARGS__))
/* In these two, a 0 holds the place of the result id: first for a type, and second for a constant or a value. */
#define TYPE_OF(op, ...) unique(1, LIST(op, 0, __VA_ARGS__))
#define CONSTANT(op, type, ...) unique(2, LIST(op, type, 0, __VA_ARGS__))
#define VALUE(op, type, ...) value(LIST(op, type, 0, __VA_ARGS__))

static void append(Words *words, const uint32_t *data, uint32_t count) {
  if (words->count + count > MOST_WORDS) give_up("a shader is too long");
  memcpy(words->data + words->count, data, count * sizeof *data);
  words->count += count;
}

static uint32_t *emit(Words *words, const uint32_t *instruction, uint32_t count) {
  uint32_t *start = words->data + words->count;
  append(words, instruction, count);
  *start |= count << 16;
  return start;
}

static uint32_t value(const uint32_t *instruction, uint32_t count) {
  return emit(&m.body, instruction, count)[2] = m.next_id++;
}

/* A type must not be declared twice. */
static uint32_t unique(uint32_t id_at, const uint32_t *instruction, uint32_t count) {
  for (uint32_t *old = m.globals.data; old < m.globals.data + m.globals.count; old += *old >> 16) {
    uint32_t same = *old == (count << 16 | *instruction);
    for (uint32_t i = 1; same && i < count; i++) same = i == id_at || old[i] == instruction[i];
    if (same) return old[id_at];
  }
  return emit(&m.globals, instruction, count)[id_at] = m.next_id++;
}

static uint32_t scalar(Numeric numeric) {
  return numeric == FLOATS ? TYPE_OF(OpTypeFloat, 32) : TYPE_OF(OpTypeInt, 32, numeric == SIGNED);
}

static uint32_t vector(Numeric numeric, uint32_t size) {
  return size == 1 ? scalar(numeric) : TYPE_OF(OpTypeVector, scalar(numeric), size);
}

static uint32_t zero(uint32_t type) {
  return unique(2, LIST(OpConstantNull, type, 0));
}

static uint32_t whole_number(uint32_t number) {
  return CONSTANT(OpConstant, scalar(UNSIGNED), number);
}

static uint32_t variable(uint32_t storage, uint32_t type, uint32_t decoration, uint32_t operand) {
  uint32_t pointer = TYPE_OF(OpTypePointer, storage, type), id = m.next_id++;
  EMIT(globals, OpVariable, pointer, id, storage);
  EMIT(decorations, OpDecorate, id, decoration, operand);
  append(&m.interface, &id, 1);
  return id;
}

static void take_in(uint32_t number, Numeric numeric) {
  if (numeric != UNSIGNED) number = VALUE(OpBitcast, scalar(UNSIGNED), number);
  m.sum = VALUE(OpBitwiseOr, scalar(UNSIGNED), m.sum, number);
}

static uint32_t descriptor(const Binding *binding, uint32_t index, uint32_t storage, uint32_t type, bool is_storage) {
  uint32_t id = variable(storage, type, DecBinding, index);
  EMIT(decorations, OpDecorate, id, DecDescriptorSet, 0);
  if (is_storage && !binding->writes) EMIT(decorations, OpDecorate, id, DecNonWritable);
  if (is_storage && !binding->reads) EMIT(decorations, OpDecorate, id, DecNonReadable);
  if (binding->coherent) EMIT(decorations, OpDecorate, id, DecCoherent);
  return id;
}

static void access_buffer(const Binding *binding, uint32_t index, uint32_t written) {
  uint32_t storage = binding->type == VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER ? Uniform : StorageBuffer;
  uint32_t word = scalar(UNSIGNED), block = m.next_id++;
  EMIT(globals, OpTypeStruct, block, word);
  EMIT(decorations, OpDecorate, block, DecBlock);
  EMIT(decorations, OpMemberDecorate, block, 0, DecOffset, 0);
  uint32_t buffer = descriptor(binding, index, storage, block, storage == StorageBuffer);
  uint32_t first = VALUE(OpAccessChain, TYPE_OF(OpTypePointer, storage, word), buffer, whole_number(0));
  if (binding->reads) take_in(VALUE(OpLoad, word, first), UNSIGNED);
  if (binding->writes) EMIT(body, OpStore, first, written);
}

typedef struct Shape {
  uint32_t dim, arrayed, coordinates, to_sample, to_store;
} Shape;

static Shape shape_of(const Binding *binding) {
  static const Shape VIEWS[] = {
    [VK_IMAGE_VIEW_TYPE_1D] = {Dim1D, 0, 1, CapSampled1D, CapImage1D},
    [VK_IMAGE_VIEW_TYPE_1D_ARRAY] = {Dim1D, 1, 2, CapSampled1D, CapImage1D},
    [VK_IMAGE_VIEW_TYPE_2D] = {Dim2D, 0, 2, CapShader, CapShader},
    [VK_IMAGE_VIEW_TYPE_2D_ARRAY] = {Dim2D, 1, 3, CapShader, CapShader},
    [VK_IMAGE_VIEW_TYPE_3D] = {Dim3D, 0, 3, CapShader, CapShader},
    [VK_IMAGE_VIEW_TYPE_CUBE] = {DimCube, 0, 3, CapShader, CapShader},
    [VK_IMAGE_VIEW_TYPE_CUBE_ARRAY] = {DimCube, 1, 4, CapSampledCubeArray, CapImageCubeArray},
  };
  switch (binding->type) {
  case VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT: return (Shape){DimSubpassData, 0, 2, CapInputAttachment, 0};
  case VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER:
  case VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER: return (Shape){DimBuffer, 0, 1, CapSampledBuffer, CapImageBuffer};
  default: return VIEWS[binding->view_type];
  }
}

static void access_image(const Binding *binding, uint32_t index) {
  const Shape shape = shape_of(binding);
  const bool stores = binding->type == VK_DESCRIPTOR_TYPE_STORAGE_IMAGE || binding->type == VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER;
  const bool samples = binding->type == VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, is_input = shape.dim == DimSubpassData;
  EMIT(capabilities, OpCapability, stores ? shape.to_store : shape.to_sample);
  if (stores) EMIT(capabilities, OpCapability, binding->reads ? CapReadWithoutFormat : CapShader);
  if (stores) EMIT(capabilities, OpCapability, binding->writes ? CapWriteWithoutFormat : CapShader);
  if (stores && binding->multisampled) EMIT(capabilities, OpCapability, CapStorageImageMultisample);
  if (stores && binding->multisampled) EMIT(capabilities, OpCapability, CapImageMSArray);

  uint32_t number = scalar(binding->numeric), texel = vector(binding->numeric, 4);
  uint32_t image_type = TYPE_OF(OpTypeImage, number, shape.dim, 0, shape.arrayed, binding->multisampled, stores || is_input ? 2 : 1, 0);
  uint32_t type = samples ? TYPE_OF(OpTypeSampledImage, image_type) : image_type;
  uint32_t id = descriptor(binding, index, UniformConstant, type, stores), image = VALUE(OpLoad, type, id);
  if (is_input && binding->input_index != PG_NONE) EMIT(decorations, OpDecorate, id, DecInputAttachmentIndex, binding->input_index);

  uint32_t at = zero(vector(SIGNED, shape.coordinates > 3 ? 3 : shape.coordinates)), first_sample = whole_number(0), read = 0;
  uint32_t op = stores || is_input ? OpImageRead : OpImageFetch;
  if (samples && binding->multisampled) image = VALUE(OpImage, image_type, image);
  if (samples && !binding->multisampled) {
    read = VALUE(OpImageSampleExplicitLod, texel, image, zero(vector(FLOATS, shape.coordinates)), WithLod, zero(scalar(FLOATS)));
  } else if (binding->reads) {
    read = binding->multisampled ? VALUE(op, texel, image, at, WithSample, first_sample) : VALUE(op, texel, image, at);
  }
  if (read) take_in(VALUE(OpCompositeExtract, number, read, 0), binding->numeric);
  if (binding->writes && binding->multisampled) EMIT(body, OpImageWrite, image, at, zero(texel), WithSample, first_sample);
  else if (binding->writes) EMIT(body, OpImageWrite, image, at, zero(texel));
}

/* Puts a point of one pixel in the middle of the viewport. */
static void place_point(uint32_t capability) {
  uint32_t number = scalar(FLOATS), none = zero(number), one = CONSTANT(OpConstant, number, 0x3f800000), position = vector(FLOATS, 4);
  EMIT(capabilities, OpCapability, capability);
  EMIT(body, OpStore, variable(Output, position, DecBuiltIn, Position), CONSTANT(OpConstantComposite, position, none, none, none, one));
  EMIT(body, OpStore, variable(Output, number, DecBuiltIn, PointSize), one);
}

static void set_tessellation_levels(void) {
  uint32_t number = scalar(FLOATS), one = CONSTANT(OpConstant, number, 0x3f800000), four = TYPE_OF(OpTypeArray, number, whole_number(4));
  uint32_t levels = variable(Output, four, DecBuiltIn, TessLevelOuter);
  EMIT(decorations, OpDecorate, levels, DecPatch);
  EMIT(body, OpStore, levels, CONSTANT(OpConstantComposite, four, one, one, one, one));
}

static void use_extension(uint32_t capability, const char *name) {
  uint32_t instruction[8] = {OpExtension};
  memcpy(instruction + 1, name, strlen(name));
  EMIT(capabilities, OpCapability, capability);
  emit(&m.capabilities, instruction, 2 + (uint32_t)strlen(name) / 4);
}

/* What its stage asks of a shader besides the accesses. Returns the execution model. */
static uint32_t play_stage(const Program *program, VkShaderStageFlagBits stage, uint32_t main) {
  switch (stage) {
  case VK_SHADER_STAGE_VERTEX_BIT:
    for (uint32_t i = 0; i < program->vertex_buffers; i++) {
      take_in(VALUE(OpLoad, scalar(FLOATS), variable(Input, scalar(FLOATS), DecLocation, i)), FLOATS);
    }
    place_point(CapShader);
    return ModelVertex;
  case VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT:
    EMIT(capabilities, OpCapability, CapTessellation);
    EMIT(modes, OpExecutionMode, main, ModeOutputVertices, 1);
    set_tessellation_levels();
    return ModelTessellationControl;
  case VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT:
    EMIT(modes, OpExecutionMode, main, ModeIsolines);
    EMIT(modes, OpExecutionMode, main, ModeSpacingEqual);
    EMIT(modes, OpExecutionMode, main, ModePointMode);
    place_point(CapTessellationPointSize);
    return ModelTessellationEvaluation;
  case VK_SHADER_STAGE_GEOMETRY_BIT:
    EMIT(modes, OpExecutionMode, main, ModeInputPoints);
    EMIT(modes, OpExecutionMode, main, ModeOutputPoints);
    EMIT(modes, OpExecutionMode, main, ModeOutputVertices, 1);
    EMIT(modes, OpExecutionMode, main, ModeInvocations, 1);
    place_point(CapGeometryPointSize);
    EMIT(body, OpEmitVertex);
    return ModelGeometry;
  case VK_SHADER_STAGE_FRAGMENT_BIT:
    EMIT(modes, OpExecutionMode, main, ModeOriginUpperLeft);
    for (uint32_t i = 0; i < program->color_count; i++) {
      uint32_t color = vector(program->color_numerics[i], 4);
      if (program->written_colors >> i & 1) EMIT(body, OpStore, variable(Output, color, DecLocation, i), zero(color));
    }
    return ModelFragment;
  case VK_SHADER_STAGE_RAYGEN_BIT_KHR:
    use_extension(CapRayTracingKHR, "SPV_KHR_ray_tracing");
    return ModelRayGeneration;
  default:
    EMIT(modes, OpExecutionMode, main, ModeLocalSize, 1, 1, 1);
    if (stage == VK_SHADER_STAGE_COMPUTE_BIT) return ModelCompute;
    use_extension(CapMeshShadingEXT, "SPV_EXT_mesh_shader");
    if (stage == VK_SHADER_STAGE_TASK_BIT_EXT) return ModelTask;
    EMIT(modes, OpExecutionMode, main, ModeOutputPoints);
    EMIT(modes, OpExecutionMode, main, ModeOutputVertices, 1);
    EMIT(modes, OpExecutionMode, main, ModeOutputPrimitives, 1);
    return ModelMesh;
  }
}

VkShaderModule assemble_shader(const Program *program, VkShaderStageFlagBits stage) {
  memset(&m, 0, sizeof m);
  const uint32_t main = 1, name[] = {'m' | 'a' << 8 | 'i' << 16 | 'n' << 24, 0};
  m.next_id = main + 1;
  m.sum = whole_number(0);
  uint32_t nothing = unique(1, LIST(OpTypeVoid, 0));
  EMIT(capabilities, OpCapability, CapShader);
  EMIT(body, OpFunction, nothing, main, 0, TYPE_OF(OpTypeFunction, nothing));
  EMIT(body, OpLabel, m.next_id++);
  for (uint32_t i = 1; i < program->binding_count; i++) {
    const Binding *binding = &program->bindings[i];
    bool is_buffer = binding->type == VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER || binding->type == VK_DESCRIPTOR_TYPE_STORAGE_BUFFER;
    if (binding->stages & stage && is_buffer) access_buffer(binding, i, whole_number(0));
    else if (binding->stages & stage) access_image(binding, i);
  }
  uint32_t model = play_stage(program, stage, main), one = whole_number(1);
  if (program->binding_count > 0) access_buffer(&program->bindings[0], 0, m.sum);
  if (model == ModelTask) EMIT(body, OpEmitMeshTasksEXT, one, one, one);
  else EMIT(body, OpReturn);
  EMIT(body, OpFunctionEnd);

  append(&m.all, LIST(0x07230203, 0x00010400, 0, m.next_id, 0));
  append(&m.all, m.capabilities.data, m.capabilities.count);
  EMIT(all, OpMemoryModel, 0, 1);
  *EMIT(all, OpEntryPoint, model, main, name[0], name[1]) += m.interface.count << 16;
  const Words *rest[] = {&m.interface, &m.modes, &m.decorations, &m.globals, &m.body};
  for (uint32_t i = 0; i < COUNT(rest); i++) append(&m.all, rest[i]->data, rest[i]->count);
  VkShaderModule module;
  MUST(vkCreateShaderModule(gpu.device, &(VkShaderModuleCreateInfo){
    TYPE(SHADER_MODULE_CREATE_INFO), .codeSize = m.all.count * sizeof(uint32_t), .pCode = m.all.data}, NULL, &module));
  return module;
}
