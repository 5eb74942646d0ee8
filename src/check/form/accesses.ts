// What one pass, or the passes of one rendering scope, do to memory.
import { quote } from "../../input/input-error.ts";
import type { LoadOpName } from "../../vulkan/flags.ts";
import { splitBits } from "../../vulkan/masks.ts";
import { Aspect, DEPTH_STENCIL, overlaps, type Range, sameRange } from "../../vulkan/ranges.ts";
import type { Access, Attachment, PlacedPass, PlacedUse } from "../model/program.ts";
import type { Settings } from "../model/settings.ts";
import type { Context } from "./context.ts";

/** One aspect of one attachment, and its uses so far in the scope. */
interface Binding {
  readonly range: Range;
  readonly first: PlacedUse;
  last: PlacedUse;
  drawn: Settings;
  resolved: boolean;
}

export function accessesOf(passes: readonly PlacedPass[], context: Context): Access[] {
  const accesses: Access[] = [];
  const bindings: Binding[] = [];
  let when = 0n;
  for (const placed of passes) {
    when = when === 0n ? placed.when : when | placed.when;
    for (const use of placed.uses) if (!isLoaded(use)) accesses.push(plainAccess(use, bindings, context));
    for (const use of placed.uses) if (isLoaded(use)) bind(use, bindings);
  }
  for (const binding of bindings) {
    const { first, last, range, drawn, resolved } = binding;
    const storeOp = last.planned.storeOp ?? (drawn ? "STORE" : "NONE");
    const attachment: Attachment = { loadOp: loadOpOf(first, context), storeOp, drawn: drawn !== 0n, resolved };
    const writes = drawn !== 0n || storeOp !== "NONE";
    if (!drawn && writes) checkStoreRace(binding, accesses, context);
    accesses.push({
      first,
      last,
      range,
      footprint: footprintOf(first, range, writes, context),
      when,
      exposed: when,
      attachment,
    });
  }
  return accesses;
}

function isLoaded({ use }: PlacedUse): boolean {
  return use.usage.attachment && !use.usage.replaces;
}

function plainAccess(placedUse: PlacedUse, bindings: readonly Binding[], context: Context): Access {
  const { use, placed, subject } = placedUse;
  const { range, usage } = use;
  let exposed = placed.when;
  if (usage.name === "input-attachment") {
    const drawnIn = (aspect: number): Settings =>
      bindings.find(
        (bound) =>
          bound.first.subject === subject && use.age === 0 && sameRange(bound.range, { ...range, aspects: aspect }),
      )?.drawn ?? 0n;
    exposed &= ~splitBits(range.aspects).reduce((settings, aspect) => settings & drawnIn(aspect), exposed);
  }
  const footprint = footprintOf(placedUse, range, usage.attachment, context);
  return { first: placedUse, last: placedUse, range, footprint, when: placed.when, exposed, attachment: undefined };
}

function bind(placedUse: PlacedUse, bindings: Binding[]): void {
  const { use, subject, placed } = placedUse;
  for (const aspects of splitBits(use.range.aspects)) {
    const range = aspects === use.range.aspects ? use.range : { ...use.range, aspects };
    let binding = bindings.find(
      ({ first, range: bound }) => first.subject === subject && first.use.age === use.age && sameRange(bound, range),
    );
    if (!binding) {
      binding = { range, first: placedUse, last: placedUse, drawn: 0n, resolved: false };
      bindings.push(binding);
    }
    binding.last = placedUse;
    if (use.usage.writes) binding.drawn |= placed.when;
    binding.resolved ||= ((use.resolvedInto?.range.aspects ?? 0) & aspects) !== 0;
  }
}

/**
 * Before maintenance7, a write to one aspect of an attachment may rewrite the other
 * [limits-separateDepthStencilAttachmentAccess].
 */
function footprintOf({ subject }: PlacedUse, range: Range, writesAttachment: boolean, { device }: Context): Range {
  const { aspects } = subject.resource.whole;
  const spills = writesAttachment && aspects === DEPTH_STENCIL && !device.features.maintenance7;
  return range.aspects !== aspects && (subject.joined || spills) ? { ...range, aspects } : range;
}

function loadOpOf({ use, planned, placed }: PlacedUse, { report }: Context): LoadOpName | undefined {
  const { resource, range, pass } = use;
  const needed = use.load === "clear" ? "CLEAR" : use.reads === "always" ? "LOAD" : undefined;
  if (needed && planned.loadOp && planned.loadOp !== needed) {
    const text = `pass ${quote(pass.name)} needs the load operation ${needed}, and has ${planned.loadOp}.`;
    report({ code: "load-op", text, resource, range, passes: [pass.name], fix: `Use ${needed}.`, path: placed.path });
  }
  return needed ?? planned.loadOp ?? (use.discards ? "DONT_CARE" : undefined);
}

/** STORE and DONT_CARE write even a read-only attachment [common-render-pass-data-races]. */
function checkStoreRace({ last, range }: Binding, accesses: readonly Access[], { report }: Context): void {
  const reader = accesses.find(
    ({ first, attachment }) =>
      !attachment &&
      first.subject === last.subject &&
      first.use.age === last.use.age &&
      first.use.usage.name !== "input-attachment" &&
      overlaps(first.use.range, range),
  );
  if (!reader) return;
  const [reading, storing] = [reader.first.use.pass.name, last.use.pass.name];
  report({
    code: "store-race",
    text: `the store operation ${last.planned.storeOp} of pass ${quote(storing)} writes it while pass ${quote(reading)} reads it as ${quote(reader.first.use.usage.name)}.`,
    resource: last.use.resource,
    range,
    passes: [reading, storing],
    vuid: `VUID-vkCmdDraw-None-${range.aspects === Aspect.DEPTH ? "10796" : "10797"}`,
    fix: "Use the store operation NONE. No barrier can mend a race inside a rendering scope.",
    path: last.placed.path,
  });
}
