import { type Device, QUEUE_NAMES } from "../../device/types.ts";
import type { Handover, ResolvedGraph, ResolvedResource } from "../../graph/model.ts";
import { quote } from "../../input/input-error.ts";
import { plannedResource } from "../../plan/left-out.ts";
import type { Command, Plan, Submission } from "../../plan/types.ts";
import type { Batch, Lane, PlacedPass, Program, Step, Subject } from "../model/program.ts";
import type { FlagSettings } from "../model/settings.ts";
import type { Report } from "../problems.ts";
import { accessesOf } from "./accesses.ts";
import type { Context } from "./context.ts";
import { entriesOf, type Site } from "./entries.ts";
import { Events } from "./events.ts";
import { placePass } from "./passes.ts";
import { checkRenderingScope, type ScopePart } from "./rendering.ts";
import { Semaphores } from "./semaphores.ts";
import { createSubject } from "./subjects.ts";

/** Checks a plan's form and turns it into a program. Gives nothing if it cannot run in the order that it has. */
export function buildProgram(
  graph: ResolvedGraph,
  plan: Plan,
  device: Device,
  settings: FlagSettings,
  report: Report,
): Program | undefined {
  const byIndex = new Array<Subject | undefined>(graph.resources.length);
  const subjects: Subject[] = [];
  const subjectOf = (resource: ResolvedResource): Subject => {
    let subject = byIndex[resource.index];
    if (!subject) {
      subject = createSubject(resource, plannedResource(plan, resource), device, report);
      byIndex[resource.index] = subject;
      subjects.push(subject);
    }
    return subject;
  };
  const names = [...QUEUE_NAMES.filter((name) => device.queues[name]), "host" as const];
  const lanes = names.map(
    (name, index): Lane => ({ index, name, queue: name === "host" ? undefined : device.queues[name], stages: 0 }),
  );
  const context: Context = { graph, device, settings, report, lanes, subjectOf };

  const setup = new Sequence("setup", context).build(plan.setup);
  const frame = new Sequence("submissions", context).build(plan.submissions);
  if (!setup || !frame) return undefined;
  // An import must get from `initial` to `final` even if no pass uses it.
  for (const resource of graph.resources) if (resource.handover && changesHands(resource.handover)) subjectOf(resource);
  for (const subject of subjects)
    if (subject.resource.lifetime === "swapchain") checkSwapchain(subject, setup.semaphores, frame.semaphores, report);
  return { graph, device, settings, lanes, subjects, setup: setup.batches, frame: frame.batches };
}

function changesHands({ initial, final }: Handover): boolean {
  return (["queue", "layout", "usage", "stages"] as const).some((key) => initial[key] !== final[key]);
}

function checkSwapchain(subject: Subject, setup: Semaphores, frame: Semaphores, report: Report): void {
  const { resource, defaults } = subject;
  const expect = (verb: "acquire" | "present", semaphores: Semaphores, needed: number): void => {
    const count = (verb === "acquire" ? semaphores.acquires : semaphores.presents).get(subject) ?? 0;
    if (count === needed) return;
    const what = `${verb === "acquire" ? "wait for" : "signal"} ${quote(`${verb}:${resource.name}`)}`;
    const text = `${semaphores === setup ? "setup" : "each frame"} must ${needed ? what : `not ${what}`}${needed ? " once" : ""}, and does so ${count} times.`;
    const rule = verb === "acquire" ? "03873" : "03868";
    report({
      code: `swapchain-${verb}`,
      text,
      resource,
      vuid: count > needed ? `VUID-vkQueueSubmit2-semaphore-${rule}` : undefined,
    });
  };
  // A hand-written plan may leave all of setup to the engine.
  const setUp = defaults.length > 0 || setup.acquires.has(subject);
  expect("acquire", setup, Number(resource.sharedPresent && setUp));
  expect("acquire", frame, Number(!resource.sharedPresent));
  expect("present", setup, 0);
  expect("present", frame, 1);
}

/** The submissions of `setup`, or those of a frame. */
class Sequence {
  private readonly semaphores: Semaphores;
  private readonly events: Events;
  private readonly placed = new Set<string>();
  private position = 0;

  constructor(
    private readonly key: "setup" | "submissions",
    private readonly context: Context,
  ) {
    this.semaphores = new Semaphores(context);
    this.events = new Events(context);
  }

  build(submissions: readonly Submission[]): { batches: Batch[]; semaphores: Semaphores } | undefined {
    const { key, semaphores, context } = this;
    const batches: Batch[] = [];
    submissions.forEach(({ queue, waits, commands, signals }, index) => {
      const lane = context.lanes.find(({ name }) => name === queue);
      if (!lane) {
        const text = `the device ${quote(context.device.name)} has no ${queue} queue.`;
        context.report({ code: "wrong-queue", text, path: [key, index, "queue"] });
        return;
      }
      batches.push({
        lane,
        waits: waits.map((wait, at) => semaphores.wait(wait, lane, index, [key, index, "waits", at])),
        steps: this.stepsOf(commands, lane, index),
        signals: signals.map((signal, at) => semaphores.signal(signal, lane, index, [key, index, "signals", at])),
      });
    });
    this.events.finish();
    return batches.length === submissions.length && semaphores.link(batches) ? { batches, semaphores } : undefined;
  }

  private stepsOf(commands: readonly Command[], lane: Lane, submission: number): Step[] {
    const steps: Step[] = [];
    const lastOfScope = scopeEnds(commands);
    let scope: ScopePart[] = [];
    let end = -1;
    commands.forEach((command, index) => {
      const site = { lane, path: [this.key, submission, "commands", index], position: this.position++ };
      const inside = index <= end;
      if (command.op === "pass") {
        if (!inside) end = lastOfScope[index];
        if (command.continuesRendering && !inside)
          this.refuseInScope("no pass before this one in its submission began a rendering scope.", site);
        const placed = this.place(command, site);
        if (placed) scope.push(placed);
      } else if (!lane.queue) {
        this.context.report({
          code: "wrong-queue",
          text: `the host cannot record a ${command.op} command.`,
          path: site.path,
        });
      } else if (inside && command.op === "barrier") {
        scope.push(entriesOf(command, site, false, this.context));
      } else {
        if (inside) this.refuseInScope(`a ${command.op} command cannot stand inside a rendering scope.`, site);
        const step = this.synchronization(command, site);
        if (step) steps.push(step);
      }
      if (index !== end) return;
      const passes = scope.filter((part): part is PlacedPass => "pass" in part);
      if (passes.length > 1) checkRenderingScope(scope, this.context);
      if (passes.length > 0) steps.push({ op: "passes", passes, accesses: accessesOf(passes, this.context) });
      scope = [];
    });
    return steps;
  }

  private synchronization(command: Exclude<Command, { op: "pass" }>, site: Site): Step | undefined {
    switch (command.op) {
      case "barrier":
        return { op: "barrier", entries: entriesOf(command, site, false, this.context) };
      case "set-event":
        return this.events.set(command, site);
      case "wait-events":
        return this.events.wait(command, site);
      case "reset-event":
        return this.events.reset(command, site);
    }
  }

  private place(command: Extract<Command, { op: "pass" }>, site: Site): PlacedPass | undefined {
    const { name } = command;
    const { graph, report } = this.context;
    const pass = graph.passesByName.get(name);
    if (!pass) {
      report({ code: "unknown-name", text: `the graph has no pass ${quote(name)}.`, path: site.path });
    } else if (this.key === "setup" || this.placed.has(name)) {
      const text = `pass ${quote(name)} stands ${this.key === "setup" ? "in setup" : "twice"}, and must run once in each frame.`;
      report({ code: "pass-repeated", text, passes: [name], path: site.path });
    } else {
      this.placed.add(name);
      return placePass(pass, command, site, this.context);
    }
    return undefined;
  }

  private refuseInScope(text: string, { path }: Site): void {
    this.context.report({ code: "rendering-scope", text, path });
  }
}

/** For each pass, the index of the last pass of its rendering scope. */
function scopeEnds(commands: readonly Command[]): number[] {
  const ends = new Array<number>(commands.length);
  let continuedTo = -1;
  for (let index = commands.length - 1; index >= 0; index--) {
    const command = commands[index];
    if (command.op !== "pass") continue;
    ends[index] = Math.max(index, continuedTo);
    continuedTo = command.continuesRendering ? ends[index] : -1;
  }
  return ends;
}
