import { quote } from "../input/input-error.ts";
import { suggest } from "../input/suggest.ts";
import { WordMap } from "../input/word-map.ts";
import { Access } from "../vulkan/accesses.ts";
import { BufferUsage } from "../vulkan/flags.ts";
import { DEPTH_STENCIL, type Range } from "../vulkan/ranges.ts";
import { type Fields, fail, failKey, failType, isFields, readInteger, readSwitch, readWord } from "./fields.ts";
import type { ResolvedPass, ResolvedResource, ResolvedUse } from "./model.ts";
import { KINDS, type Kind } from "./pass-kinds.ts";
import { readBytes, readSubresources } from "./resolve-range.ts";
import { DEPTH_RESOLVE, USAGE_NAMES, USAGES, type Usage } from "./usages.ts";
import { mayBreakRule } from "./use-rules.ts";
import { ordinaryUse, plainForm, type UseForm } from "./use-table.ts";
import { LOADS, SHADER_STAGE_BITS, SHADER_STAGES } from "./words.ts";

type Draft = { -readonly [Key in keyof ResolvedUse]: ResolvedUse[Key] };

const FIELDS = [
  ...["resource", "as", "stages", "mip", "layer", "aspect", "bytes", "load"],
  ...["discard", "coherent", "frame", "texel", "feedback", "resolves"],
];

const USAGES_BY_NAME = new WordMap<Usage>(Object.entries(USAGES));
const STAGES_BY_NAME = new WordMap(Object.entries(SHADER_STAGE_BITS));
const STORAGE = Access.SHADER_STORAGE_READ | Access.SHADER_STORAGE_WRITE;

/** The form of a sound use with no options. Any other is left to `resolveUse`, which also says what is wrong. */
export function readPlainUse(fields: Fields, kind: Kind, resource: ResolvedResource): UseForm | undefined {
  for (const key in fields) if (key !== "resource" && key !== "as" && key !== "stages") return undefined;
  const usage = USAGES_BY_NAME.get(fields.as);
  if (!usage || (usage.kinds & kind.bit) === 0 || usage.replaces || kind === KINDS["acceleration-build"])
    return undefined;
  const flags = flagsFor(usage, resource);
  if (flags === undefined) return undefined;
  const stages = readStages(fields.stages, usage, kind.shaders, kind.defaultShaders);
  if (mayBreakRule(usage, resource, stages, resource.whole)) return undefined;
  resource.usage |= flags;
  return plainForm(usage, stages);
}

export function resolveUse(
  fields: unknown,
  pass: ResolvedPass,
  resources: ReadonlyMap<string, ResolvedResource>,
): ResolvedUse {
  if (!isFields(fields)) failType([], "an object", fields);
  let hasOptions = false;
  for (const key in fields) {
    if (key === "resource" || key === "as" || key === "stages") continue;
    if (!FIELDS.includes(key)) failKey([], key, FIELDS);
    hasOptions = true;
  }

  const resource = resources.get(fields.resource as string) ?? failResource(fields.resource, resources);
  const usage = readUsage(fields.as, resource);
  const { kind } = pass;
  if ((usage.kinds & kind.bit) === 0) {
    const able = Object.values(KINDS).filter(({ bit }) => usage.kinds & bit);
    fail(
      ["as"],
      `a ${kind.name} pass cannot use ${quote(usage.name)}. That needs a ${able.map(({ name }) => name).join(" or ")} pass.`,
    );
  }
  // A build reads its indirect arguments in its own stage [vkCmdBuildAccelerationStructuresIndirectKHR].
  const builds = kind === KINDS["acceleration-build"] && fields.stages === undefined;
  const stages = builds ? kind.mainStage : readStages(fields.stages, usage, kind.shaders, kind.defaultShaders);
  const range = usage.oneMip && resource.whole.mipCount > 1 ? { ...resource.whole, mipCount: 1 } : resource.whole;
  const use: Draft = ordinaryUse(pass, resource, usage, stages, range);
  if (hasOptions) readOptions(use, fields);
  resource.usage |= usageFlagsOf(use, resource);
  return use;
}

function failResource(name: unknown, resources: ReadonlyMap<string, ResolvedResource>): never {
  if (typeof name !== "string") failType(["resource"], "a resource's name", name);
  return fail(["resource"], `there is no resource ${quote(name)}.${suggest(name, resources.keys())}`);
}

export function flagsFor(usage: Usage, { type }: ResolvedResource): number | undefined {
  return type === "image" ? usage.imageUsage : type === "buffer" ? usage.bufferUsage : usage.structureUsage;
}

/** The usage flags that a use needs of its resource. */
export function usageFlagsOf({ usage, texel }: UseForm, resource: ResolvedResource): number {
  return texel ? BufferUsage.STORAGE_TEXEL_BUFFER : (flagsFor(usage, resource) as number);
}

export function readUsage(value: unknown, resource: ResolvedResource): Usage {
  const usage = USAGES_BY_NAME.get(value) ?? USAGES[readWord(value, "as", USAGE_NAMES)];
  if (flagsFor(usage, resource) === undefined) {
    fail(["as"], `the ${resource.type} ${quote(resource.name)} cannot be used as ${quote(usage.name)}.`);
  }
  return resource.whole.aspects & DEPTH_STENCIL && usage === USAGES["resolve-attachment"] ? DEPTH_RESOLVE : usage;
}

export function readStages(value: unknown, usage: Usage, allowed: number, fallback: number): number {
  if (value === undefined) return usage.stages || fallback;
  if (!Array.isArray(value) || value.length === 0) failType(["stages"], "a list of one or more shader stages", value);
  let stages = 0;
  for (let index = 0; index < value.length; index++) {
    const name: unknown = value[index];
    const stage =
      STAGES_BY_NAME.get(name) ??
      SHADER_STAGE_BITS[SHADER_STAGES.find(name) ?? fail(["stages", index], SHADER_STAGES.complaint(name))];
    if (usage.stages !== 0 && usage.stages !== stage) {
      fail(["stages"], `${quote(usage.name)} has fixed stages. Leave "stages" out.`);
    }
    if ((stage & allowed) === 0) fail(["stages", index], `this kind of pass has no ${quote(name)} stage.`);
    stages |= stage;
  }
  return stages;
}

function readOptions(use: Draft, fields: Fields): void {
  const { resource, usage } = use;
  use.range = readRange(use, fields);
  if (fields.frame !== undefined) use.age = readAge(fields.frame, use);
  if (fields.load !== undefined) use.load = readWord(fields.load, "load", LOADS);
  const discard = readSwitch(fields.discard, "discard");
  use.coherent = readSwitch(fields.coherent, "coherent");
  use.texel = readSwitch(fields.texel, "texel");

  const unfit = (key: string, what: string): never =>
    fail([key], `${quote(key)} is for ${what}, not ${quote(usage.name)}.`);
  const loads = usage.attachment && !usage.replaces;
  if (use.load && !(loads && (usage.writes || use.load === "load"))) unfit("load", "attachments that the pass writes");
  if (discard && usage.reads === "always") unfit("discard", "writes that do not read");
  if (discard && use.load === "load") fail(["discard"], `it cannot both load the contents and discard them.`);
  if (use.coherent && !(usage.access & STORAGE)) unfit("coherent", "storage uses");
  if (use.texel && (resource.format || !(usage.access & STORAGE))) unfit("texel", "storage uses of a buffer");
  if (readSwitch(fields.feedback, "feedback") && usage !== USAGES.sampled) unfit("feedback", "sampled uses");
  if (fields.resolves !== undefined && usage.name !== "resolve-attachment") unfit("resolves", "resolve attachments");

  if (discard || use.load === "clear" || use.load === "dont-care") {
    use.discards = true;
    use.reads = "never";
  }
  if (use.load === "load") use.reads = "always";
  if (resource.format?.planes.length && use.range.aspects !== resource.whole.aspects) {
    resource.disjoint = resource.lifetime === "transient" || resource.lifetime === "persistent";
  }
}

const UNFIT_FIELDS = {
  image: ["bytes"],
  buffer: ["mip", "layer", "aspect"],
  "acceleration-structure": ["mip", "layer", "aspect", "bytes"],
};

function readRange({ resource, range }: ResolvedUse, fields: Fields): Range {
  const { format, whole, type } = resource;
  const unfit = UNFIT_FIELDS[type];
  for (const key of unfit) {
    if (fields[key] !== undefined) fail([key], `${quote(key)} does not apply to the ${type} ${quote(resource.name)}.`);
  }
  if (format) return readSubresources(fields, format, whole, range);
  return fields.bytes === undefined ? whole : readBytes(fields.bytes, whole);
}

function readAge(frame: unknown, { resource, usage }: ResolvedUse): number {
  if (!Number.isInteger(frame) || (frame as number) > 0) readInteger(frame, "frame", -resource.history, 0);
  const age = Math.abs(frame as number);
  if (age > resource.history)
    fail(["frame"], `${quote(resource.name)} needs "history": ${age} to be read ${age} back.`);
  if (age > 0 && usage.writes) fail(["frame"], "an earlier frame can only be read.");
  return age;
}
