#version 450
layout(local_size_x = 8, local_size_y = 8) in;
layout(binding = 2, rgba8) writeonly uniform image2D sky;

void main() {
  float height = float(gl_GlobalInvocationID.y) / 255.0;
  imageStore(sky, ivec2(gl_GlobalInvocationID.xy), vec4(0.0, height * 0.5, 1.0 - height * 0.5, 1.0));
}
