import type { ResolvedResource } from "../graph/model.ts";
import { type Cells, cellsPerCopy } from "./cells.ts";

/** One writing visit of a cell and the reads that follow it, perhaps into later frames. One object is refilled for all. */
export class Epoch {
  resource!: ResolvedResource;
  /** The plan itself must order the resource's next frame after this one. */
  loops = false;
  /** Another resource takes its memory over in between. */
  isSucceeded = false;

  cell = 0;
  firstWrite = 0;
  endOfWrite = 0;
  readonly reads: number[] = [];
  /** By read: the frames since the write. */
  readonly readFrames: number[] = [];
  readCount = 0;
  /** The first so many reads belong to the writing visit itself, and so do not follow the write. */
  ownReads = 0;

  addRead(event: number, frames: number): void {
    this.reads[this.readCount] = event;
    this.readFrames[this.readCount++] = frames;
  }

  /** Each frame, a copy with history becomes one frame older, and the oldest is written anew. */
  nextCopy(cell: number, cells: Cells): number {
    const { index, history } = this.resource;
    if (history === 0) return cell;
    const older = cell + cellsPerCopy(cells, this.resource);
    return older < cells.first[index + 1] ? older : older - cells.first[index + 1] + cells.first[index];
  }
}
