// The accesses that barriers must face: the table under "Accesses" in docs/synchronization-model.md.
import type { Usage } from "../../graph/usages.ts";
import { Access, READ_ACCESSES, WRITE_ACCESSES } from "../../vulkan/accesses.ts";
import type { LoadOpName } from "../../vulkan/flags.ts";
import { Stage } from "../../vulkan/stages.ts";
import type { Attachment } from "./program.ts";

/** Each of the accesses in each of the stages. */
export interface Face {
  readonly stages: number;
  readonly access: number;
}

export interface Faces {
  /** What earlier work must reach. */
  readonly front: Face;
  /** What later work must wait for. */
  readonly write: Face | undefined;
  readonly read: Face | undefined;
}

const { EARLY_FRAGMENT_TESTS: EARLY, LATE_FRAGMENT_TESTS: LATE, COLOR_ATTACHMENT_OUTPUT: OUTPUT } = Stage;
const RESOLVE_READ: Face = { stages: OUTPUT, access: Access.COLOR_ATTACHMENT_READ };

export function plainFaces({ access, writes }: Usage, stages: number): Faces {
  const front = { stages, access };
  return writes
    ? { front, write: { stages, access: access & WRITE_ACCESSES }, read: undefined }
    : { front, write: undefined, read: front };
}

/** Load and store operations bracket an attachment's other accesses [renderpass-load-operations]. */
export function attachmentFaces(usage: Usage, { storeOp, drawn, resolved }: Attachment, loadOp: LoadOpName): Faces {
  const color = usage.stages === OUTPUT;
  const both = color
    ? Access.COLOR_ATTACHMENT_READ | Access.COLOR_ATTACHMENT_WRITE
    : Access.DEPTH_STENCIL_ATTACHMENT_READ | Access.DEPTH_STENCIL_ATTACHMENT_WRITE;
  const [read, write] = [both & READ_ACCESSES, both & WRITE_ACCESSES];
  const front =
    loadOp === "NONE"
      ? { stages: usage.stages, access: drawn ? both : read }
      : { stages: color ? OUTPUT : EARLY, access: loadOp === "LOAD" ? read : write };
  const stages = color ? OUTPUT : LATE;
  const writes = drawn || storeOp !== "NONE" || front.access === write;
  return {
    front,
    write: writes ? { stages, access: write } : undefined,
    read: resolved && !color ? RESOLVE_READ : writes ? undefined : { stages, access: read },
  };
}

/** An import's `initial` or `final` access. An attachment there loads and keeps its contents. */
export function outsideFaces(usage: Usage, stages: number): Faces {
  if (!usage.attachment || usage.replaces) return plainFaces(usage, stages);
  return attachmentFaces(usage, { loadOp: "LOAD", storeOp: "NONE", drawn: usage.writes, resolved: false }, "LOAD");
}
