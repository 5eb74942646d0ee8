// The life of each event through one frame: set, waited for, reset.

import { type Path, quote } from "../../input/input-error.ts";
import { barriersOf } from "../../plan/parts.ts";
import type { Dependency, ResetEventCommand, SetEventCommand, WaitEventsCommand } from "../../plan/types.ts";
import { Stage } from "../../vulkan/stages.ts";
import type { Entry, Lane, ResetEventStep, SetEventStep, WaitEventsStep } from "../model/program.ts";
import { barrierScope } from "../model/scopes.ts";
import type { Context } from "./context.ts";
import { entriesOf, type Site } from "./entries.ts";
import { checkStages } from "./masks.ts";

interface Signalled {
  readonly step: SetEventStep;
  readonly command: SetEventCommand;
  readonly site: Site;
  waited: boolean;
}

const SET = "VUID-vkCmdSetEvent2";
const WAIT = "VUID-vkCmdWaitEvents2";
const isAsymmetric = ({ dependencyFlags }: Dependency): boolean =>
  dependencyFlags?.includes("ASYMMETRIC_EVENT_KHR") ?? false;

export class Events {
  private readonly signalled = new Map<string, Signalled>();
  /** Events that a frame resets before it sets them, and so may leave signalled. */
  private readonly resetFirst = new Map<string, boolean>();

  constructor(private readonly context: Context) {}

  set(command: SetEventCommand, site: Site): SetEventStep | undefined {
    const { event, dependencyFlags = [] } = command;
    this.enter(event, false, site);
    if (this.signalled.has(event)) {
      this.refuse(
        "event-order",
        event,
        "is set while it is signalled, which makes no dependency [vkCmdSetEvent2]",
        site.path,
      );
      return undefined;
    }
    const asymmetric = isAsymmetric(command) && this.context.device.features.maintenance9;
    if (dependencyFlags.length > Number(asymmetric)) {
      this.refuse(
        "event-invalid",
        event,
        `cannot be set with ${dependencyFlags.join(" and ")}`,
        site.path,
        `${SET}-dependencyFlags-03825`,
      );
    }
    if (asymmetric) this.checkAsymmetricSet(command, site.path);
    const step: SetEventStep = {
      op: "set-event",
      event,
      path: site.path,
      entries: this.entriesOf(event, command, site),
    };
    this.signalled.set(event, { step, command, site, waited: false });
    return step;
  }

  wait({ events, dependencies }: WaitEventsCommand, site: Site): WaitEventsStep {
    const sets = events.flatMap((event, index) => {
      const set = this.signalled.get(event);
      if (set?.site.lane !== site.lane) {
        const why = set
          ? `is set on the ${set.site.lane.name} queue, and an event cannot cross queues`
          : "is not signalled here";
        this.refuse("event-order", event, why, site.path, `${WAIT}-pEvents-03841`);
        return [];
      }
      set.waited = true;
      const repeated = dependencies?.[index];
      if (repeated) this.compare(set, repeated, { ...site, path: [...site.path, "dependencies", index] });
      return [set.step];
    });
    return { op: "wait-events", sets };
  }

  reset({ event, stageMask }: ResetEventCommand, site: Site): ResetEventStep {
    const { lane, path } = site;
    this.enter(event, true, site);
    checkStages(stageMask, lane, path, "VUID-vkCmdResetEvent2-commandBuffer-cmdpool", this.context.report);
    if (stageMask.includes("HOST"))
      this.refuse(
        "event-invalid",
        event,
        "cannot be reset in the HOST stage",
        path,
        "VUID-vkCmdResetEvent2-stageMask-03830",
      );
    if (this.signalled.get(event)?.waited === false)
      this.refuse("event-order", event, "is reset before anything waits for it", path);
    this.signalled.delete(event);
    const scope = barrierScope("src", stageMask, []);
    lane.stages |= scope.named;
    return { op: "reset-event", event, path, scope };
  }

  finish(): void {
    for (const [event, { waited, site }] of this.signalled) {
      if (!waited) this.refuse("event-order", event, "is set, and nothing waits for it", site.path);
      else if (!this.resetFirst.get(event)) {
        this.refuse(
          "event-order",
          event,
          "is never reset, so a later frame finds it signalled and gets no dependency [vkCmdSetEvent2]",
          site.path,
        );
      }
    }
  }

  private enter(event: string, resets: boolean, { lane, path }: Site): void {
    if (!this.resetFirst.has(event)) this.resetFirst.set(event, resets);
    if (hasEvents(lane)) return;
    const vuid = `VUID-vkCmd${resets ? "Reset" : "Set"}Event2-commandBuffer-cmdpool`;
    this.refuse("event-invalid", event, `stands on the ${lane.name} queue, which has no event commands`, path, vuid);
  }

  private entriesOf(event: string, dependency: Dependency, site: Site): Entry[] {
    return entriesOf(dependency, site, true, this.context).filter(({ src, dst, target, path }) => {
      if ((src.stages | dst.stages) & Stage.HOST) {
        const rule = src.stages & Stage.HOST ? "srcStageMask-09391" : "dstStageMask-09392";
        this.refuse("event-invalid", event, "cannot name the HOST stage", path, `${SET}-${rule}`);
      }
      if (target?.transfer)
        this.refuse("event-invalid", event, "cannot transfer ownership [synchronization-queue-transfers]", path);
      return !target?.transfer;
    });
  }

  private checkAsymmetricSet({ event, memory, images, buffers }: SetEventCommand, path: Path): void {
    const masks = memory.flatMap((barrier) => [
      ...barrier.srcAccessMask,
      ...barrier.dstStageMask,
      ...barrier.dstAccessMask,
    ]);
    const rule =
      images.length + buffers.length > 0
        ? "10785"
        : memory.length !== 1
          ? "10786"
          : masks.some((name) => name !== "NONE") && "10787";
    const why = "is asymmetric, so it is set with one memory barrier that has only a srcStageMask";
    if (rule) this.refuse("event-invalid", event, why, path, `${SET}-dependencyFlags-${rule}`);
  }

  private compare({ step, command }: Signalled, repeated: Dependency, site: Site): void {
    const refuse = (why: string, rule: string): void =>
      this.refuse("event-invalid", step.event, why, site.path, `${WAIT}-pEvents-${rule}`);
    const sourcesOf = (dependency: Dependency): string =>
      canonical(barriersOf(dependency).flatMap(({ srcStageMask }) => srcStageMask));
    const { dependencyFlags = [], memory, images, buffers } = command;
    if (!isAsymmetric(repeated)) {
      const same =
        canonical({ dependencyFlags, memory, images, buffers }) === canonical({ dependencyFlags: [], ...repeated });
      if (!same) refuse("is waited for with another dependency than it was set with", "10788");
      return;
    }
    if (!isAsymmetric(command)) refuse("is waited for as asymmetric, and was not set so", "10789");
    else if (sourcesOf(command) !== sourcesOf(repeated))
      refuse("is set with other source stages than its wait has", "10790");
    step.entries = this.entriesOf(step.event, repeated, site);
  }

  private refuse(code: "event-order" | "event-invalid", event: string, why: string, path: Path, vuid?: string): void {
    this.context.report({ code, text: `the event ${quote(event)} ${why}.`, vuid, path });
  }
}

function hasEvents({ queue }: Lane): boolean {
  return queue?.capabilities.some((capability) => capability !== "TRANSFER") ?? false;
}

/** The same text for the same Vulkan structure, whatever the order of its fields and of the names in its masks. */
function canonical(value: unknown): string {
  return JSON.stringify(value, (key, part) => {
    if (key === "frame") return part || undefined;
    if (typeof part !== "object") return part;
    if (!Array.isArray(part)) return Object.fromEntries(Object.entries(part).sort(([a], [b]) => (a < b ? -1 : 1)));
    return typeof part[0] === "string" ? [...new Set(part)].filter((name) => name !== "NONE").sort() : part;
  });
}
