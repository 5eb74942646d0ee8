/* The few SPIR-V numbers that shaders.c needs. */
#ifndef REPLAY_SPIRV_H
#define REPLAY_SPIRV_H

enum {
  OpExtension = 10, OpMemoryModel = 14, OpEntryPoint = 15, OpExecutionMode = 16, OpCapability = 17,
  OpTypeVoid = 19, OpTypeInt = 21, OpTypeFloat = 22, OpTypeVector = 23, OpTypeImage = 25, OpTypeSampledImage = 27,
  OpTypeArray = 28, OpTypeStruct = 30, OpTypePointer = 32, OpTypeFunction = 33,
  OpConstant = 43, OpConstantComposite = 44, OpConstantNull = 46, OpFunction = 54, OpFunctionEnd = 56,
  OpVariable = 59, OpLoad = 61, OpStore = 62, OpAccessChain = 65, OpDecorate = 71, OpMemberDecorate = 72,
  OpCompositeExtract = 81, OpImageSampleExplicitLod = 88, OpImageFetch = 95, OpImageRead = 98, OpImageWrite = 99,
  OpImage = 100, OpBitcast = 124, OpBitwiseOr = 197, OpEmitVertex = 218, OpLabel = 248, OpReturn = 253,
  OpEmitMeshTasksEXT = 5294
};

enum {
  CapShader = 1, CapGeometry = 2, CapTessellation = 3, CapTessellationPointSize = 23, CapGeometryPointSize = 24,
  CapStorageImageMultisample = 27, CapImageCubeArray = 34, CapInputAttachment = 40, CapSampled1D = 43, CapImage1D = 44,
  CapSampledCubeArray = 45, CapSampledBuffer = 46, CapImageBuffer = 47, CapImageMSArray = 48,
  CapReadWithoutFormat = 55, CapWriteWithoutFormat = 56, CapRayTracingKHR = 4479, CapMeshShadingEXT = 5283
};

enum {
  ModelVertex = 0, ModelTessellationControl = 1, ModelTessellationEvaluation = 2, ModelGeometry = 3, ModelFragment = 4,
  ModelCompute = 5, ModelRayGeneration = 5313, ModelTask = 5364, ModelMesh = 5365
};

enum {
  ModeInvocations = 0, ModeSpacingEqual = 1, ModeOriginUpperLeft = 7, ModePointMode = 10, ModeLocalSize = 17,
  ModeInputPoints = 19, ModeIsolines = 25, ModeOutputVertices = 26, ModeOutputPoints = 27, ModeOutputPrimitives = 5270
};

enum { UniformConstant = 0, Input = 1, Uniform = 2, Output = 3, StorageBuffer = 12 };

enum {
  DecBlock = 2, DecBuiltIn = 11, DecPatch = 15, DecCoherent = 23, DecNonWritable = 24, DecNonReadable = 25,
  DecLocation = 30, DecBinding = 33, DecDescriptorSet = 34, DecOffset = 35, DecInputAttachmentIndex = 43
};

enum { Position = 0, PointSize = 1, TessLevelOuter = 11 };
enum { Dim1D = 0, Dim2D = 1, Dim3D = 2, DimCube = 3, DimBuffer = 5, DimSubpassData = 6 };
enum { WithLod = 0x2, WithSample = 0x40 };

#endif
