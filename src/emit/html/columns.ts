import type { Step } from "../story/outline.ts";

/** The width of a step that is no pass. A short frame has wide passes, and needs less of one for each. */
function syncWidth(stepCount: number): number {
  return stepCount > 48 ? 0.36 : 0.2;
}

/** Room on each side, to show how a resource starts and ends the frame. */
const MARGIN = 0.3;

/** Gives each step a column. Places are shares of the whole width, so that zooming changes one number. */
export class Columns {
  /** In the widths of a pass. */
  readonly total: number;
  private readonly edges = [MARGIN];

  constructor(steps: readonly Step[]) {
    for (const { kind, index } of steps)
      this.edges.push(this.edges[index] + (kind === "pass" ? 1 : syncWidth(steps.length)));
    this.total = this.edges[steps.length] + MARGIN;
  }

  left({ index }: Step): number {
    return this.edges[index] / this.total;
  }

  right({ index }: Step): number {
    return this.edges[index + 1] / this.total;
  }

  middle(step: Step): number {
    return (this.left(step) + this.right(step)) / 2;
  }
}
