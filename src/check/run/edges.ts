// What holds as setup and each frame begin and end: defaults, imports and swapchains.
import { plannedFamily, standIn } from "../../device/queues.ts";
import type { Boundary } from "../../graph/model.ts";
import { isOutside } from "../../graph/resolve-handover.ts";
import type { LayoutName } from "../../vulkan/layouts.ts";
import { Stage } from "../../vulkan/stages.ts";
import type { Clock } from "../model/clocks.ts";
import { outsideFaces } from "../model/faces.ts";
import { describeHolder, holderOf } from "../model/families.ts";
import { Holder, type Lane, type Program, type Rest, type Signal, type Subject } from "../model/program.ts";
import { Stageless } from "../model/scopes.ts";
import type { Finding } from "../problems.ts";
import { carryTenancyOver } from "./aliasing.ts";
import { need } from "./contents.ts";
import { reportHazard } from "./hazard-reports.ts";
import { checkAccess, isAvailable } from "./hazards.ts";
import { carryOver, forget, markRead, overwrite } from "./history.ts";
import { isIn } from "./layouts.ts";
import { hold, strangersTo } from "./ownership.ts";
import { record } from "./passes.ts";
import { type Cell, type Copy, copyOf, type Run } from "./state.ts";

/** Where an import's own access happens. */
export function laneOf({ queue, stages }: Boundary, { lanes, device }: Program): Lane | undefined {
  if (isOutside(queue)) return undefined;
  const name = stages === Stage.HOST ? "host" : standIn(queue, device);
  return lanes.find((lane) => lane.name === name);
}

function holderAt({ queue }: Boundary, { device }: Program): number {
  return holderOf(isOutside(queue) ? queue : standIn(queue, device), device) ?? Holder.ANY;
}

export function diesWithFrame({ resource: { lifetime, sharedPresent } }: Subject): boolean {
  return lifetime === "transient" || (lifetime === "swapchain" && !sharedPresent);
}

/** An import arrives in its defaults, and a shared presentable image is acquired in setup. */
export function beginSetup(run: Run, copy: Copy): void {
  const { resource, defaults } = copy.subject;
  if (resource.sharedPresent) beginPresentationRead(run, copy);
  if (resource.lifetime !== "imported") return;
  for (const { range, layout, holder } of defaults) {
    for (const cell of copy.grid.within(range)) {
      cell.layout = layout;
      if (holder !== undefined) hold(cell, holder, run.all);
    }
  }
}

/** The host waits for setup, and the engine then fills what is persistent. */
export function endSetup(run: Run, copy: Copy): void {
  const { subject, grid } = copy;
  for (const cell of grid.cells) {
    if (subject.resource.initialLayout !== "UNDEFINED") need(run, subject, cell, run.all, "first-frame");
    cell.lost = 0n;
    forget(cell);
  }
  if (diesWithFrame(subject) || subject.resource.lifetime === "imported") return;
  checkRests(run, copy, subject.defaults, "setup leaves it", "its default is");
  for (const { range, holder } of subject.defaults) {
    for (const cell of grid.within(range))
      if (holder !== undefined && cell.holders[0].holder === Holder.ANY) hold(cell, holder, run.all);
  }
}

export function beginFrame(run: Run, copy: Copy): void {
  const { all, program } = run;
  const { settings } = program;
  const { subject, grid, tenant } = copy;
  const dies = diesWithFrame(subject);
  copy.presented = false;
  if (tenant) carryTenancyOver(run, tenant);
  for (const cell of grid.cells) {
    carryOver(cell, settings);
    if (cell.stale !== 0n) cell.stale = all;
    if (cell.fresh !== 0n) cell.fresh = all;
    if (cell.holders.length > 1) cell.holders = cell.holders.map(({ holder }) => ({ holder, when: all }));
    cell.empty = dies ? all : 0n;
    cell.lost = 0n;
  }
  const { lifetime, handover } = subject.resource;
  if (dies && lifetime === "swapchain") beginPresentationRead(run, copy);
  if (!handover) return;

  const { layout, usage, stages } = handover.initial;
  for (const cell of grid.cells) {
    if (!handover.carriesOver) forget(cell);
    if (layout) cell.layout = layout;
    if (layout === "UNDEFINED") cell.empty = all;
    cell.release = undefined;
    hold(cell, holderAt(handover.initial, program), all);
  }
  const lane = laneOf(handover.initial, program);
  if (!usage || !lane?.queue) return;
  for (const cell of grid.cells) usage.writes ? overwrite(cell, all, all) : markRead(cell, all);
  record(run, subject, grid.cells, outsideFaces(usage, stages), lane, "initial", all);
}

/** The image may be a new one, and the presentation engine may still be reading it [vkAcquireNextImageKHR]. */
function beginPresentationRead({ all, frame, clocks }: Run, { subject, grid }: Copy): void {
  const lane = subject.presentation;
  for (const cell of grid.cells) {
    forget(cell);
    Object.assign(cell, { layout: "UNDEFINED", release: undefined, holders: [{ holder: Holder.ANY, when: all }] });
    if (!lane) continue;
    const point = { lane, time: clocks.now, stages: Stageless.OPERATION };
    cell.reads = [{ work: { actor: "acquire", subject, frame, point, access: 0, selfAvailable: false }, when: all }];
  }
}

export function present(run: Run, subject: Subject, { path }: Signal, lane: Lane, clock: Clock): void {
  const { device } = run.program;
  const { resource, sharedBy } = subject;
  const copy = copyOf(run, subject, 0);
  const layout = resource.sharedPresent ? "SHARED_PRESENT_KHR" : "PRESENT_SRC_KHR";
  const holder = plannedFamily(resource.presentQueue, device);
  const finding = { code: "swapchain-present", vuid: "VUID-VkPresentInfoKHR-pImageIndices-01430", path } as const;
  copy.presented = true;
  if (sharedBy?.includes(holder) === false) {
    run.report({
      code: "sharing",
      text: `${describeHolder(holder, device)} presents it, and does not share it.`,
      resource,
      path,
    });
  }
  for (const cell of copy.grid.cells) {
    checkRest(run, subject, cell, layout, holder, "it is presented", "that needs", finding);
    need(run, subject, cell, run.all, "present");
    // Visibility to the presentation engine is automatic [VkPresentInfoKHR].
    for (const write of cell.writes) {
      if (isAvailable(run, write, clock)) continue;
      const lack = run.clocks.precedes(write.work.point, clock) ? "availability" : "order";
      reportHazard(
        run,
        "read-after-write",
        cell,
        write,
        { actor: "present", subject, lane, stage: 0, access: 0 },
        lack,
        write.when,
      );
    }
  }
}

export function endFrame(run: Run, copy: Copy): void {
  const { subject, grid } = copy;
  if (diesWithFrame(subject)) return;
  const { all, program } = run;
  const { handover, pins } = subject.resource;
  for (const cell of grid.cells) need(run, subject, cell, all, handover ? "owner" : "next-frame");
  if (!handover?.final.layout) {
    const rests = handover ? subject.defaults.map((rest) => ({ ...rest, holder: undefined })) : subject.defaults;
    checkRests(run, copy, rests, "the frame leaves it", "its default is");
    checkRests(
      run,
      copy,
      pins.map((pin) => ({ ...pin, holder: undefined })),
      "the frame leaves it",
      "the graph pins it to",
    );
  }
  if (!handover) return;

  const { layout, usage, stages } = handover.final;
  const lane = laneOf(handover.final, program);
  // Ownership does not concern the host, but the next frame counts on it when the owner does not move it meanwhile.
  const isMoved = handover.initial.queue !== handover.final.queue;
  const holder = lane && !lane.queue && isMoved ? undefined : holderAt(handover.final, program);
  for (const cell of grid.cells)
    checkRest(run, subject, cell, layout, holder, "the frame leaves it", '"final" asks for', { code: "final-not-met" });
  if (!usage || !lane) return;
  run.clocks.submit(lane);
  const { front } = outsideFaces(usage, stages);
  for (const cell of grid.cells)
    checkAccess(run, cell, cell, { ...front, actor: "final", subject, lane, writes: usage.writes }, all);
}

const NOT_KEPT = { code: "default-not-kept" } as const;

/** Where two rests overlap, the later wins. */
function checkRests(run: Run, { subject, grid }: Copy, rests: readonly Rest[], event: string, source: string): void {
  if (rests.length === 0) return;
  const judged = rests.length > 1 ? new Set<Cell>() : undefined;
  for (const { range, layout, holder } of rests.toReversed()) {
    for (const cell of grid.within(range)) {
      if (judged?.has(cell)) continue;
      judged?.add(cell);
      checkRest(run, subject, cell, layout, holder, event, source, NOT_KEPT);
    }
  }
}

function checkRest(
  run: Run,
  subject: Subject,
  cell: Cell,
  layout: LayoutName | undefined,
  holder: number | undefined,
  event: string,
  source: string,
  finding: Pick<Finding, "code" | "vuid" | "path">,
): void {
  const { device, settings } = run.program;
  const { resource } = subject;
  const { range } = cell;
  if (layout && !isIn(cell, layout)) {
    const text = `${event} in ${cell.layout}, and ${source} ${layout}.`;
    run.report({
      ...finding,
      text,
      resource,
      range,
      fix: `Transition it from ${cell.layout} to ${layout} before that.`,
    });
  } else if (holder !== undefined && (cell.holders.length > 1 || cell.holders[0].holder !== holder)) {
    for (const stranger of strangersTo(holder, cell, subject)) {
      const text = `${event} with ${describeHolder(stranger.holder, device)}${settings.describe(stranger.when)}, and ${source} ${describeHolder(holder, device)}.`;
      run.report({
        ...finding,
        vuid: undefined,
        text,
        resource,
        range,
        fix: `Transfer it to ${describeHolder(holder, device)} before that.`,
      });
    }
  }
}
