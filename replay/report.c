/* What the replay prints: a line for each error, warning and substitution. */
#include "replay.h"
#include <stdarg.h>
#include <stdio.h>

uint32_t error_count;
const char *expected_error;

typedef struct Note {
  uint32_t resource;
  const char *text;
} Note;

static Note *notes;
static size_t note_count;

/* One line, whatever control characters a name holds. */
void say(const char *format, ...) {
  char line[8192];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(line, sizeof line, format, arguments);
  va_end(arguments);
  for (unsigned char *at = (unsigned char *)line; *at; at++) {
    if (at[0] == 0xc2 && at[1] >= 0x80 && at[1] <= 0x9f) at[0] = at[1] = ' ';
    if (*at < ' ' || *at == 0x7f) *at = ' ';
  }
  puts(line);
  fflush(stdout);
}

void report_error(const char *id, const char *text) {
  if (expected_error) {
    error_count += strcmp(id, expected_error) == 0;
    return;
  }
  error_count++;
  say("  error %s: %s", id, text);
}

VKAPI_ATTR VkBool32 VKAPI_CALL on_message(VkDebugUtilsMessageSeverityFlagBitsEXT severity, VkDebugUtilsMessageTypeFlagsEXT types,
                                          const VkDebugUtilsMessengerCallbackDataEXT *message, void *user) {
  (void)types, (void)user;
  const char *id = message->pMessageIdName ? message->pMessageIdName : "unnamed";
  if (severity == VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT) report_error(id, message->pMessage);
  else say("  warning %s: %s", id, message->pMessage);
  return VK_FALSE;
}

void note(uint32_t resource, const char *text) {
  for (size_t i = 0; i < note_count; i++) {
    if (notes[i].resource == resource && notes[i].text == text) return;
  }
  notes = grow(notes, note_count, sizeof *notes);
  notes[note_count++] = (Note){resource, text};
  if (resource == PG_NONE) say("  note: %s", text);
  else say("  note: %s: \"%s\"", text, graph.plan->resources[resource].name);
}

void forget_notes(void) {
  note_count = 0;
}

_Noreturn void give_up(const char *reason) {
  say("cannot go on: %s", reason);
  exit(2);
}

void must(VkResult result, const char *what) {
  if (result >= VK_SUCCESS) return;
  say("%s gave VkResult %d", what, result);
  give_up(graph.error ? graph.error : "a Vulkan call failed");
}

void *grow(void *array, size_t count, size_t size) {
  bool full = (count & (count - 1)) == 0;
  if (full && !(array = realloc(array, (count ? 2 * count : 1) * size))) give_up("out of memory");
  return array;
}
