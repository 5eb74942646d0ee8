// The C that every header has. Guards let several headers share one copy.
import { RUNTIME_SOURCES } from "./runtime.generated.ts";

type File = keyof typeof RUNTIME_SOURCES;

const join = (...files: File[]): string => files.map((file) => RUNTIME_SOURCES[file]).join("\n");

const DECLARATIONS = join("tables.h", "interface.h");
const DEFINITIONS = join("resources.h", "memory.h", "commands.h", "frames.h", "context.h");

/** FNV-1a: any change to the runtime makes it another. */
function fingerprint(text: string): string {
  let hash = 0x811c9dc5;
  for (let index = 0; index < text.length; index++) hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  return `0x${(hash >>> 0).toString(16)}u`;
}

const VERSION = fingerprint(DECLARATIONS + DEFINITIONS);

export const RUNTIME_DECLARATIONS = `#ifndef PG_RUNTIME
#define PG_RUNTIME ${VERSION}

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <vulkan/vulkan_core.h>

${DECLARATIONS}
#elif PG_RUNTIME != ${VERSION}
#error "Headers from two versions of passgraph cannot share a source file. Generate them again."
#endif`;

export const RUNTIME_DEFINITIONS = `#ifndef PG_RUNTIME_DEFINED
#define PG_RUNTIME_DEFINED

${DEFINITIONS}
#endif`;
