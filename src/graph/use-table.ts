import type { ResolvedPass, ResolvedResource, ResolvedUse } from "./model.ts";
import type { Usage } from "./usages.ts";

/** How a use uses its resource: all of it but who, what and which part. */
export type UseForm = Omit<ResolvedUse, "pass" | "resource" | "range"> & {
  readonly range: ResolvedUse["range"] | undefined;
};

const plainForms: UseForm[][] = [];

/** The form of a use with no options, which takes its whole resource. There is one for each usage and set of stages. */
export function plainForm(usage: Usage, stages: number): UseForm {
  plainForms[usage.id] ??= [];
  const known = plainForms[usage.id];
  for (let index = 0; index < known.length; index++) if (known[index].stages === stages) return known[index];
  // It has a whole use's fields, left open, so that the engine sees one shape.
  const open = undefined as never;
  const form = ordinaryUse(open, open, usage, stages, open);
  known.push(form);
  return form;
}

export function ordinaryUse(
  pass: ResolvedPass,
  resource: ResolvedResource,
  usage: Usage,
  stages: number,
  range: ResolvedUse["range"],
): ResolvedUse {
  const { reads, replaces } = usage;
  return {
    pass,
    resource,
    usage,
    stages,
    range,
    age: 0,
    load: undefined,
    reads,
    discards: replaces,
    coherent: false,
    texel: false,
    resolvedInto: undefined,
  };
}

/**
 * Every use of a graph, in declaration order. Most have no options and share a form, and become objects only when
 * someone asks: a large graph's uses would otherwise be most of what a compile allocates.
 */
export class UseTable {
  count = 0;
  /** Whether any pass uses one resource twice. */
  hasRepeats = false;
  /** Indices into the graph's passes and resources. */
  readonly pass: Int32Array;
  readonly resource: Int32Array;
  readonly form: UseForm[];

  constructor(
    capacity: number,
    private readonly passes: readonly ResolvedPass[],
    private readonly resources: readonly ResolvedResource[],
  ) {
    const both = new ArrayBuffer(8 * capacity);
    this.pass = new Int32Array(both, 0, capacity);
    this.resource = new Int32Array(both, 4 * capacity, capacity);
    this.form = new Array(capacity);
  }

  add(pass: number, resource: number, form: UseForm): void {
    this.pass[this.count] = pass;
    this.resource[this.count] = resource;
    this.form[this.count++] = form;
  }

  passOf(index: number): ResolvedPass {
    return this.passes[this.pass[index]];
  }

  resourceOf(index: number): ResolvedResource {
    return this.resources[this.resource[index]];
  }

  /** The same object each time. */
  at(index: number): ResolvedUse {
    const form = this.form[index];
    if (form.range) return form as ResolvedUse;
    const resource = this.resourceOf(index);
    const use = ordinaryUse(this.passOf(index), resource, form.usage, form.stages, resource.whole);
    this.form[index] = use;
    return use;
  }

  slice(start: number, end: number): ResolvedUse[] {
    const uses = new Array<ResolvedUse>(end - start);
    for (let index = start; index < end; index++) uses[index - start] = this.at(index);
    return uses;
  }
}
