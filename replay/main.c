#include "replay.h"
#include <stdio.h>

Options options;

static _Noreturn void show_usage(void) {
  fputs("usage: replay [--gpu N] [--frames N] [--from CASE] [--resize] [--native] [--queues separate|one-family|one-queue]\n"
        "Exits with 0 if the layer is silent, 1 if it reports an error, and 2 if the replay cannot run.\n", stderr);
  exit(2);
}

static uint32_t read_number(const char *text) {
  char *end;
  unsigned long number = strtoul(text ? text : "", &end, 10);
  if (!text || end == text || *end || number > 1000000) show_usage();
  return (uint32_t)number;
}

static QueueMode read_queue_mode(const char *text) {
  const char *modes[] = {[SEPARATE_FAMILIES] = "separate", [ONE_FAMILY] = "one-family", [ONE_QUEUE] = "one-queue"};
  for (uint32_t mode = 0; text && mode < COUNT(modes); mode++) {
    if (strcmp(text, modes[mode]) == 0) return mode;
  }
  show_usage();
}

int main(int count, char **arguments) {
  uint32_t gpu_index = 0, first = 0;
  for (int i = 1; i < count; i++) {
    if (strcmp(arguments[i], "--gpu") == 0) gpu_index = read_number(arguments[++i]);
    else if (strcmp(arguments[i], "--frames") == 0) options.frames = read_number(arguments[++i]);
    else if (strcmp(arguments[i], "--from") == 0) first = read_number(arguments[++i]);
    else if (strcmp(arguments[i], "--queues") == 0) options.queues = read_queue_mode(arguments[++i]);
    else if (strcmp(arguments[i], "--resize") == 0) options.resize = true;
    else if (strcmp(arguments[i], "--native") == 0) options.native = true;
    else show_usage();
  }
  open_gpu(gpu_index);
  prove_layer_is_on();
  for (uint32_t i = first; i < case_count; i++) {
    uint32_t errors_before = error_count;
    say("case %u: %s", i, cases[i]->plan()->name);
    run_case(cases[i]);
    say(error_count == errors_before ? "passed" : "failed");
  }
  destroy_pipelines();
  close_gpu();
  return error_count > 0;
}
