import type { Device } from "../../device/types.ts";
import type { ResolvedGraph } from "../../graph/model.ts";
import type { Plan, SubresourceRange } from "../../plan/types.ts";
import type { Constants } from "./constants.ts";
import type { Names } from "./names.ts";

/** What every table of one header is written from. */
export interface Source {
  readonly graph: ResolvedGraph;
  readonly plan: Plan;
  readonly device: Device;
  readonly names: Names;
  readonly constants: Constants;
}

/** A constant C array, with comments between its rows. */
export class Table {
  length = 0;
  private readonly lines: string[] = [];

  constructor(
    private readonly type: string,
    private readonly name: string,
  ) {}

  /** C has no empty arrays. */
  get pointer(): string {
    return this.length > 0 ? this.name : "NULL";
  }

  add(row: string, comment?: string): number {
    this.lines.push(`  ${row},${comment ? ` /* ${comment} */` : ""}`);
    return this.length++;
  }

  /** Comments hold identifiers and numbers, and never a user's text. */
  heading(comment: string): void {
    this.lines.push(`  /* ${comment} */`);
  }

  toString(): string {
    return this.length > 0 ? `static const ${this.type} ${this.name}[] = {\n${this.lines.join("\n")}\n};` : "";
  }
}

type Field = string | number | boolean;

/** Each list of fields goes on a line of its own. */
export function row(...lines: readonly Field[][]): string {
  return `{${lines.map((fields) => fields.join(", ")).join(",\n   ")}}`;
}

export function macroRow(macro: string, ...lines: readonly Field[][]): string {
  return `${macro}(${lines.map((fields) => fields.join(", ")).join(",\n    ")})`;
}

export function rangeRow(range: SubresourceRange, constants: Constants): string {
  const { aspectMask, baseMipLevel, levelCount, baseArrayLayer, layerCount } = range;
  const aspects = constants.mask("ASPECT", aspectMask);
  return macroRow("PG_RANGE", [aspects, baseMipLevel, levelCount, baseArrayLayer, layerCount]);
}
