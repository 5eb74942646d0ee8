// Places one pass, and checks what the plan says of each of its uses.

import type { ResolvedPass } from "../../graph/model.ts";
import { unmetNeed } from "../../graph/queue-needs.ts";
import { usageFlagsOf } from "../../graph/resolve-use.ts";
import { quote } from "../../input/input-error.ts";
import { plannedLayout } from "../../plan/left-out.ts";
import type { PassCommand, PlannedUse } from "../../plan/types.ts";
import { BufferUsage, ImageUsage } from "../../vulkan/flags.ts";
import { namesIn } from "../../vulkan/masks.ts";
import { DEPTH_STENCIL } from "../../vulkan/ranges.ts";
import { Stage } from "../../vulkan/stages.ts";
import type { PlacedPass, PlacedUse } from "../model/program.ts";
import type { ProblemCode } from "../problems.ts";
import type { Context } from "./context.ts";
import type { Site } from "./entries.ts";
import { checkUseLayout } from "./layouts.ts";
import { viewFault } from "./views.ts";

const UNPLANNED: PlannedUse = {};

/** Gives nothing for a host pass on a queue, or the reverse: that could not run at all. */
export function placePass(
  pass: ResolvedPass,
  command: PassCommand,
  site: Site,
  context: Context,
): PlacedPass | undefined {
  const { lane, path, position } = site;
  const refuse = (why: string): void => {
    const text = `pass ${quote(pass.name)} cannot run on the ${lane.name} queue: ${why}.`;
    context.report({ code: "wrong-queue", text, passes: [pass.name], path });
  };
  if ((pass.queue === "host") !== (lane.name === "host")) {
    refuse(`it is a ${pass.kind.name} pass`);
    return undefined;
  }
  const need = lane.queue && unmetNeed(pass, lane.queue);
  if (need) refuse(`${need.work} needs ${need.capability}`);

  const placed: PlacedPass = { pass, lane, when: context.settings.of(pass), path, position, uses: [] };
  lane.stages |= pass.kind.mainStage;
  placed.uses = pass.uses.map((use, index) => {
    const subject = context.subjectOf(use.resource);
    const planned = command.uses?.[index] ?? UNPLANNED;
    const placedUse = { use, placed, subject, planned, layout: use.resource.format && plannedLayout(use, planned) };
    subject.uses.push(placedUse);
    if (use.range !== use.resource.whole) subject.ranges.push(use.range);
    lane.stages |= use.stages | (use.resolvedInto ? Stage.COLOR_ATTACHMENT_OUTPUT : 0);
    checkUse(placedUse, context);
    checkUseLayout(placedUse, context);
    return placedUse;
  });
  return placed;
}

function checkUse(placedUse: PlacedUse, { report }: Context): void {
  const { use, placed, subject, planned } = placedUse;
  const { resource, range, usage, pass } = use;
  const refuse = (code: ProblemCode, what: string, vuid?: string, fix?: string): void => {
    const text = `pass ${quote(pass.name)} ${what}.`;
    report({ code, text, resource, range, passes: [pass.name], vuid, fix, path: placed.path });
  };

  const lacking = usageFlagsOf(use, use.resource) & ~subject.usage;
  if (lacking) {
    const table: Readonly<Record<string, number>> = resource.format ? ImageUsage : BufferUsage;
    const rule = range.aspects & DEPTH_STENCIL ? "pDepthAttachment-06088" : "colorAttachmentCount-06087";
    const vuid = usage.attachment && !usage.replaces ? `VUID-VkRenderingInfo-${rule}` : undefined;
    refuse(
      "usage-flags",
      `uses it as ${quote(usage.name)}, which needs the usage ${namesIn(lacking, table).join(" and ")}`,
      vuid,
    );
  }
  const family = placed.lane.queue?.family;
  if (family !== undefined && subject.sharedBy?.includes(family) === false) {
    const fix = `Add ${quote(placed.lane.name)} to its "queues".`;
    refuse("sharing", `uses it on the ${placed.lane.name} queue, whose family does not share it`, undefined, fix);
  }
  if (usage.name === "host-write" && planned.flush === false) {
    refuse(
      "host-cache",
      "writes it and does not flush [synchronization-host-access-types]",
      undefined,
      "Call vkFlushMappedMemoryRanges after the write.",
    );
  }
  if (usage.name === "host-read" && planned.invalidate === false) {
    refuse(
      "host-cache",
      "reads it and does not invalidate [synchronization-host-access-types]",
      undefined,
      "Call vkInvalidateMappedMemoryRanges before the read.",
    );
  }
  const fault = planned.viewType && viewFault(use, planned.viewType, subject.planned.flags);
  if (fault) refuse("view-type", `views it as ${planned.viewType}, which needs ${fault.needs}`, fault.vuid);
}
