#version 450
layout(binding = 0) uniform sampler2D sky;
layout(location = 0) flat in vec4 color;
layout(location = 0) out vec4 scene;

void main() {
  scene = mix(texelFetch(sky, ivec2(gl_FragCoord.xy), 0), color, color.a);
}
