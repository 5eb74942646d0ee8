import { quote } from "../input/input-error.ts";
import { checkAttachments } from "./attachment-rules.ts";
import { type Fields, fail, failKey, failType, isFields, readName, readSwitch, readWord, within } from "./fields.ts";
import type { ResolvedPass, ResolvedResource, ResolvedUse } from "./model.ts";
import { KINDS, type Kind } from "./pass-kinds.ts";
import { resolveUse } from "./resolve-use.ts";
import { faultOfUse, mayBreakRule } from "./use-rules.ts";
import { PASS_KINDS, PASS_QUEUES } from "./words.ts";

export type PassDraft = { -readonly [Key in keyof ResolvedPass]: ResolvedPass[Key] };

const FIELDS = ["name", "kind", "uses", "queue", "when", "after", "keep", "cost"];
const KINDS_BY_NAME = new Map<unknown, Kind>(Object.entries(KINDS));
const NONE: readonly never[] = [];

/** Reads all of a pass but `after`, which may name a later pass. New names in `when` join `flags`. */
export function resolvePass(
  fields: unknown,
  index: number,
  resources: ReadonlyMap<string, ResolvedResource>,
  flags: Map<string, number>,
): PassDraft {
  if (!isFields(fields)) failType([], "an object", fields);
  let hasOptions = false;
  for (const key in fields) {
    if (key === "name" || key === "kind" || key === "uses") continue;
    if (!FIELDS.includes(key)) failKey([], key, FIELDS);
    hasOptions = true;
  }
  const name = readName(fields.name, "name");
  const kind = KINDS_BY_NAME.get(fields.kind) ?? KINDS[readWord(fields.kind, "kind", PASS_KINDS)];
  const pass: PassDraft = {
    index,
    name,
    kind,
    queue: kind.defaultQueue,
    flag: -1,
    after: NONE,
    keep: false,
    cost: undefined,
    uses: NONE,
  };
  if (hasOptions) readOptions(pass, fields, flags);

  const { uses: declared = NONE } = fields;
  if (!Array.isArray(declared)) failType(["uses"], "a list", declared);
  const uses = new Array<ResolvedUse>(declared.length);
  let resolves = false;
  let attachments = 0;
  for (let position = 0; position < uses.length; position++) {
    try {
      uses[position] = resolveUse(declared[position], pass, resources);
    } catch (error) {
      throw within(error, ["uses", position]);
    }
    const use = uses[position];
    const fault = mayBreakRule(use) ? faultOfUse(use) : undefined;
    if (fault) fail(["uses", position], fault.reason, fault.vuid);
    if (use.usage.oneMip) attachments++;
    resolves ||= use.usage.attachment && use.usage.replaces;
  }
  pass.uses = uses;
  if (attachments > 1) checkAttachments(uses, attachments);
  if (resolves) pairResolves(uses, declared);
  return pass;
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
