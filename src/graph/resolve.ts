import { quote, type Warning } from "../input/input-error.ts";
import { suggest } from "../input/suggest.ts";
import { type Fields, fail, failType, isFields, readFields, within } from "./fields.ts";
import { warnOfRareSupport } from "./format-support.ts";
import { GRAPH_LIMITS } from "./limits.ts";
import type { ResolvedGraph, ResolvedPass, ResolvedResource, ResolvedUse } from "./model.ts";
import { type PassDraft, resolvePass, resolveUses } from "./resolve-pass.ts";
import { resolveResource } from "./resolve-resource.ts";
import { checkUsePairs } from "./use-pairs.ts";
import { UseTable } from "./use-table.ts";

/** Validates a graph and works out what it leaves unsaid. Throws an InputError at the first fault. */
export function resolveGraph(graph: unknown): ResolvedGraph {
  const fields = readFields(graph, [], ["$schema", "version", "name", "resources", "passes"]);
  const { version, name = "frame", passes: declared } = fields;
  if (typeof version === "number" && version > 1) fail(["version"], `version ${version} needs a newer passgraph.`);
  if (version !== 1) failType(["version"], "the number 1", version);
  if (typeof name !== "string") failType(["name"], "some text", name);

  const warnings: Warning[] = [];
  const resourcesByName = new Map<string, ResolvedResource>();
  const resources = resolveResources(fields.resources, resourcesByName);

  if (!Array.isArray(declared)) failType(["passes"], "a list", declared);
  refuseOver(declared.length, "passes");
  const passes = new Array<PassDraft>(declared.length);
  const passesByName = new Map<string, ResolvedPass>();
  const flags = new Map<string, number>();
  const useTable = new UseTable(countUses(declared), passes, resources);
  const lastUser = new Array<number>(resources.length).fill(0);
  let hasAfter = false;
  for (let index = 0; index < passes.length; index++) {
    try {
      const pass = resolvePass(declared[index], index, flags);
      passes[index] = pass;
      resolveUses(pass, declared[index].uses, resourcesByName, useTable);
      if (passesByName.set(pass.name, pass).size === index) {
        fail(["name"], `passes[${passes.findIndex((other) => other.name === pass.name)}] has this name too.`);
      }
      let usesOneTwice = false;
      for (let use = pass.firstUse; use < pass.endOfUses; use++) {
        usesOneTwice ||= lastUser[useTable.resource[use]] === index + 1;
        lastUser[useTable.resource[use]] = index + 1;
      }
      useTable.hasRepeats ||= usesOneTwice;
      if (usesOneTwice) checkUsePairs(pass, declared[index].uses, warnings);
      hasAfter ||= declared[index].after !== undefined;
    } catch (error) {
      throw withinPass(error, declared, index);
    }
  }
  if (hasAfter) resolveAfter(passes, declared, passesByName);
  warnOfRareSupport(resources, passes, warnings);
  return new Resolved(name, resources, passes, useTable, [...flags.keys()], resourcesByName, passesByName, warnings);
}

class Resolved implements ResolvedGraph {
  private allUses: readonly ResolvedUse[] | undefined;

  constructor(
    readonly name: string,
    readonly resources: readonly ResolvedResource[],
    readonly passes: readonly ResolvedPass[],
    readonly useTable: UseTable,
    readonly flags: readonly string[],
    readonly resourcesByName: ReadonlyMap<string, ResolvedResource>,
    readonly passesByName: ReadonlyMap<string, ResolvedPass>,
    readonly warnings: readonly Warning[],
  ) {}

  get uses(): readonly ResolvedUse[] {
    this.allUses ??= this.useTable.slice(0, this.useTable.count);
    return this.allUses;
  }
}

function countUses(passes: readonly (Fields | undefined)[]): number {
  let count = 0;
  for (let index = 0; index < passes.length; index++) {
    const uses = passes[index]?.uses;
    if (Array.isArray(uses)) count += uses.length;
  }
  refuseOver(count, "uses");
  return count;
}

function refuseOver(count: number, what: "passes" | "resources" | "uses"): void {
  if (count > GRAPH_LIMITS[what]) fail([], `a graph can have at most ${GRAPH_LIMITS[what]} ${what}.`);
}

function withinPass(error: unknown, declared: readonly (Fields | undefined)[], index: number): unknown {
  const name = declared[index]?.name;
  return within(error, ["passes", index], typeof name === "string" ? `in pass ${quote(name)}, ` : "");
}

function resolveResources(declared: unknown, byName: Map<string, ResolvedResource>): ResolvedResource[] {
  if (!isFields(declared)) failType(["resources"], "an object with a field for each resource", declared);
  const names = Object.keys(declared);
  refuseOver(names.length, "resources");
  const resources = new Array<ResolvedResource>(names.length);
  for (let index = 0; index < names.length; index++) {
    const name = names[index];
    try {
      if (name === "") fail([], "a resource needs a name.");
      resources[index] = resolveResource(name, index, declared[name]);
      byName.set(name, resources[index]);
    } catch (error) {
      throw within(error, ["resources", name]);
    }
  }
  return resources;
}

function resolveAfter(
  passes: PassDraft[],
  declared: readonly Fields[],
  byName: ReadonlyMap<string, ResolvedPass>,
): void {
  for (const pass of passes) {
    const { after = [] } = declared[pass.index];
    try {
      if (typeof after !== "string" && !Array.isArray(after)) failType(["after"], "a list of pass names", after);
      pass.after = Array.from(typeof after === "string" ? [after] : after, (name, position) => {
        const path = typeof after === "string" ? ["after"] : ["after", position];
        if (name === pass.name) fail(path, "a pass cannot come after itself.");
        return byName.get(name) ?? fail(path, `there is no pass ${quote(name)}.${suggest(name, byName.keys())}`);
      });
    } catch (error) {
      throw withinPass(error, declared, pass.index);
    }
  }
}
