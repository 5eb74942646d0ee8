# Needs a C compiler, glslang and Vulkan 1.3.  make && ./picture picture.ppm

PASSGRAPH ?= npx passgraph
CFLAGS ?= -Wall -Wextra
LDLIBS ?= -lvulkan
SHADERS = sky.comp.h trails.comp.h shapes.vert.h shapes.frag.h

picture: main.c gpu.h frame.h $(SHADERS)
	$(CC) -std=c99 $(CPPFLAGS) $(CFLAGS) -o $@ main.c $(LDFLAGS) $(LDLIBS)

frame.h: frame.json
	$(PASSGRAPH) compile frame.json --format c -o $@

$(SHADERS): %.h: %
	glslangValidator -V --quiet --vn $(subst .,_,$<) -o $@ $<
