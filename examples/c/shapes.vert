#version 450
layout(push_constant) uniform Push { uint frame, hasHistory; };
layout(location = 0) flat out vec4 color;

// Nearest first, so that only the depth test keeps them in front. The last is the sky.
const vec3 PLACES[] = {{0.0, 0.0, 0.2}, {-0.75, 0.0, 0.5}, {0.0, 0.0, 0.9}};
const vec2 SIZES[] = {{0.15, 0.6}, {0.125, 0.25}, {1.0, 1.0}};
const vec4 COLORS[] = {{0.0, 1.0, 0.0, 1.0}, {1.0, 0.0, 0.0, 1.0}, {0.0, 0.0, 0.0, 0.0}};

void main() {
  vec2 corner = vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1) * 2.0 - 1.0;
  gl_Position = vec4(PLACES[gl_InstanceIndex] + vec3(corner * SIZES[gl_InstanceIndex], 0.0), 1.0);
  if (gl_InstanceIndex == 1) gl_Position.x += 0.2 * float(frame);
  color = COLORS[gl_InstanceIndex];
}
