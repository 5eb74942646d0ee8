import { quote } from "../input/input-error.ts";
import { WordMap } from "../input/word-map.ts";
import { checkAttachments } from "./attachment-rules.ts";
import { type Fields, fail, failKey, failType, isFields, readName, readSwitch, readWord, within } from "./fields.ts";
import type { ResolvedPass, ResolvedResource, ResolvedUse } from "./model.ts";
import { KINDS, type Kind } from "./pass-kinds.ts";
import { readPlainUse, resolveUse } from "./resolve-use.ts";
import { faultOfUse, mayBreakRule } from "./use-rules.ts";
import { UseTable } from "./use-table.ts";
import { PASS_KINDS, PASS_QUEUES } from "./words.ts";

const FIELDS = ["name", "kind", "uses", "queue", "when", "after", "keep", "cost"];
const KINDS_BY_NAME = new WordMap(Object.entries(KINDS));
const NONE: readonly never[] = [];

export class PassDraft implements ResolvedPass {
  queue: ResolvedPass["queue"];
  flag = -1;
  after: readonly ResolvedPass[] = NONE;
  keep = false;
  cost: number | undefined = undefined;
  firstUse = 0;
  endOfUses = 0;
  /** The table, until someone asks for the objects. */
  source: UseTable | readonly ResolvedUse[] = NONE;

  constructor(
    readonly index: number,
    readonly name: string,
    readonly kind: Kind,
  ) {
    this.queue = kind.defaultQueue;
  }

  get uses(): readonly ResolvedUse[] {
    if (this.source instanceof UseTable) this.source = this.source.slice(this.firstUse, this.endOfUses);
    return this.source;
  }
}

/** Reads all of a pass but its uses, and `after`, which may name a later pass. New names in `when` join `flags`. */
export function resolvePass(fields: unknown, index: number, flags: Map<string, number>): PassDraft {
  if (!isFields(fields)) failType([], "an object", fields);
  let hasOptions = false;
  for (const key in fields) {
    if (key === "name" || key === "kind" || key === "uses") continue;
    if (!FIELDS.includes(key)) failKey([], key, FIELDS);
    hasOptions = true;
  }
  const name = readName(fields.name, "name");
  const pass = new PassDraft(
    index,
    name,
    KINDS_BY_NAME.get(fields.kind) ?? KINDS[readWord(fields.kind, "kind", PASS_KINDS)],
  );
  if (hasOptions) readOptions(pass, fields, flags);
  return pass;
}

/** Adds a pass's uses to the table. */
export function resolveUses(
  pass: PassDraft,
  declared: unknown,
  resources: ReadonlyMap<string, ResolvedResource>,
  table: UseTable,
): void {
  pass.firstUse = pass.endOfUses = table.count;
  if (declared === undefined) return;
  if (!Array.isArray(declared)) failType(["uses"], "a list", declared);
  let resolves = false;
  let attachments = 0;
  for (let position = 0; position < declared.length; position++) {
    const fields: unknown = declared[position];
    try {
      let resource = isFields(fields) ? resources.get(fields.resource as string) : undefined;
      let form = resource && readPlainUse(fields as Fields, pass.kind, resource);
      if (!resource || !form) {
        const use = soundUse(fields, pass, resources);
        resource = use.resource;
        form = use;
      }
      table.add(pass.index, resource.index, form);
      if (form.usage.oneMip) attachments++;
      resolves ||= form.usage.attachment && form.usage.replaces;
    } catch (error) {
      throw within(error, ["uses", position]);
    }
  }
  pass.endOfUses = table.count;
  pass.source = table;
  if (attachments > 1) checkAttachments(pass.uses, attachments);
  if (resolves) pairResolves(pass.uses, declared);
}

function soundUse(fields: unknown, pass: ResolvedPass, resources: ReadonlyMap<string, ResolvedResource>): ResolvedUse {
  const use = resolveUse(fields, pass, resources);
  const fault = mayBreakRule(use.usage, use.resource, use.stages, use.range) ? faultOfUse(use) : undefined;
  return fault ? fail([], fault.reason, fault.vuid) : use;
}

function readOptions(pass: PassDraft, { queue, when, keep, cost }: Fields, flags: Map<string, number>): void {
  if (queue !== undefined && !(pass.queue === "host" && queue === "host")) {
    if (pass.queue === "host") fail(["queue"], `a host pass runs on the host. Leave "queue" out.`);
    pass.queue = readWord(queue, "queue", PASS_QUEUES);
  }
  if (when !== undefined) {
    const flag = readName(when, "when");
    pass.flag = flags.get(flag) ?? flags.size;
    flags.set(flag, pass.flag);
  }
  pass.keep = readSwitch(keep, "keep");
  if (cost === undefined) return;
  if (typeof cost !== "number" || !(cost >= 0 && cost <= 1e9)) failType(["cost"], "microseconds, from 0 to 1e9", cost);
  pass.cost = cost;
}

/** Gives each resolve attachment its multisampled source, the named ones first. */
function pairResolves(uses: readonly ResolvedUse[], declared: readonly Fields[]): void {
  const targets = uses.flatMap((use, position) => (use.usage.name === "resolve-attachment" ? [position] : []));
  targets.sort((a, b) => Number(declared[a].resolves === undefined) - Number(declared[b].resolves === undefined));
  for (const position of targets) {
    const target = uses[position];
    const { resolves } = declared[position];
    const source = uses.find(
      ({ usage, resource, range, resolvedInto }) =>
        usage.attachment &&
        !usage.replaces &&
        !resolvedInto &&
        resource.samples > 1 &&
        resource.format === target.resource.format &&
        (target.range.aspects & ~range.aspects) === 0 &&
        (resolves === undefined || resolves === resource.name),
    );
    if (!source) {
      const wanted = `multisampled ${target.resource.format?.name} attachment${resolves === undefined ? "" : ` ${quote(resolves)}`}`;
      const reason = `there is no ${wanted} left to resolve into ${quote(target.resource.name)}.`;
      fail(["uses", position], reason, "VUID-VkRenderingAttachmentInfo-imageView-06865");
    }
    source.resolvedInto = target;
  }
}
