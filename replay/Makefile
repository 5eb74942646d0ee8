# Needs a C11 compiler, and the Vulkan headers, loader and validation layer, 1.4.309 or later.
#   make run
#   make run ARGS="--queues one-family --resize"

CFLAGS ?= -Wall -Wextra
LDLIBS ?= -lvulkan
HARNESS = control.o device.o imports.o main.o passes.o pipelines.o report.o resources.o run.o scratch.o \
          semaphores.o shaders.o shading.o stand-ins.o swapchains.o transfers.o

all: replay families-layer.so

run: all
	VK_ADD_LAYER_PATH="$(CURDIR)" ./replay $(ARGS)

replay: cases.o harness.a
	$(CC) $(LDFLAGS) -o $@ cases.o harness.a $(LDLIBS)

harness.a: $(HARNESS)
	$(AR) rcs $@ $(HARNESS)

families-layer.so: families-layer.c
	$(CC) $(CPPFLAGS) $(CFLAGS) -shared -fPIC -o $@ families-layer.c

cases.o $(HARNESS): $(wildcard *.h)

.PHONY: all run
