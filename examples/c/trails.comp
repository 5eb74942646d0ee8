#version 450
layout(local_size_x = 8, local_size_y = 8) in;
layout(binding = 0) uniform sampler2D scene;
layout(binding = 1) uniform sampler2D previous;
layout(binding = 2, rgba8) writeonly uniform image2D trails;
layout(push_constant) uniform Push { uint frame, hasHistory; };

// Red lingers, and halves in each frame.
void main() {
  ivec2 at = ivec2(gl_GlobalInvocationID.xy);
  vec4 color = texelFetch(scene, at, 0);
  if (hasHistory != 0) color.r = max(color.r, texelFetch(previous, at, 0).r * 0.5);
  imageStore(trails, at, color);
}
