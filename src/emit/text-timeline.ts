import type { ResolvedGraph, ResolvedPass, ResolvedResource } from "../graph/model.ts";
import { isOutside } from "../graph/resolve-handover.ts";
import { rangeIn } from "../plan/ranges.ts";
import type {
  BufferBarrier,
  Command,
  Dependency,
  ImageBarrier,
  MemoryBarrier,
  PassCommand,
  SemaphoreOperation,
  Submission,
} from "../plan/types.ts";
import { copyWords, maskWords, rangeWords } from "./story/words.ts";
import { type Paint, printable, tabulate } from "./terminal.ts";

/** A step of synchronization is a verb, its subject and details. Passes and headings span the line. */
type Row = readonly [verb: string, subject: string, details: string] | readonly [line: string];

/** One queue's work as lines of text: passes are stops on a rail, and synchronization runs between them. */
export class Timeline {
  private readonly rows: Row[] = [];

  constructor(
    private readonly graph: ResolvedGraph,
    private readonly paint: Paint,
  ) {}

  ofQueue(queue: string, submissions: readonly Submission[]): string[] {
    for (const [index, submission] of submissions.entries()) {
      if (submission.queue !== queue) continue;
      const corner = this.rows.length === 0 ? "┌" : "├";
      if (submissions.length > 1) this.rows.push([this.paint("dim", `${corner} submission ${index + 1}`)]);
      for (const wait of submission.waits) this.semaphore("wait", wait, "before");
      for (const command of submission.commands) this.command(command, queue);
      for (const signal of submission.signals) this.semaphore("signal", signal, "after");
    }
    return tabulate(this.rows);
  }

  private step(verb: string, subject: string, details: string): void {
    this.rows.push([`${this.paint("dim", "│")} ${verb}`, subject, details]);
  }

  private semaphore(verb: string, { semaphore, value, frame = 0, stageMask }: SemaphoreOperation, side: string): void {
    const subject = printable(semaphore) + (value === undefined ? "" : ` ${value}`) + copyWords(-frame);
    this.step(this.paint("magenta", verb), subject, this.paint("dim", `${side} ${maskWords(stageMask)}`));
  }

  private command(command: Command, queue: string): void {
    const verb = this.paint("yellow", command.op);
    switch (command.op) {
      case "pass":
        this.pass(command);
        break;
      case "barrier":
        this.dependency(verb, command, queue);
        break;
      case "set-event":
        this.step(verb, printable(command.event), "");
        this.dependency("", command, queue);
        break;
      case "wait-events":
        for (const [index, event] of command.events.entries()) this.step(index === 0 ? verb : "", printable(event), "");
        break;
      case "reset-event":
        this.step(verb, printable(command.event), this.paint("dim", `after ${maskWords(command.stageMask)}`));
    }
  }

  private pass({ name, continuesRendering, uses = [] }: PassCommand): void {
    const pass = this.graph.passesByName.get(name) as ResolvedPass;
    const attachments = uses.flatMap(({ loadOp, storeOp }, index) => {
      const operations = [loadOp, storeOp].map((operation) => operation ?? "…").join("/");
      return loadOp || storeOp ? [`${printable(pass.uses[index].resource.name)} ${operations}`] : [];
    });
    const notes = [
      pass.flag >= 0 && `when ${printable(this.graph.flags[pass.flag])}`,
      continuesRendering && "in the same rendering scope",
      attachments.join(", "),
    ].filter(Boolean);
    const stop = `${this.paint("green", pass.flag >= 0 ? "○" : "●")} ${this.paint("bold", printable(name))}`;
    this.rows.push([`${stop}  ${this.paint("dim", notes.join("; "))}`]);
  }

  private dependency(verb: string, dependency: Dependency, queue: string): void {
    const { dependencyFlags = [], memory, images, buffers } = dependency;
    const lines: [subject: string, details: string][] = memory.map((barrier) => ["(global)", this.scopes(barrier)]);
    for (const barrier of [...images, ...buffers]) {
      const change = this.change(barrier, queue);
      if (change) lines.push([this.subject(barrier), change]);
      lines.push([change ? "" : this.subject(barrier), this.scopes(barrier)]);
    }
    if (dependencyFlags.length > 0) lines.push(["", maskWords(dependencyFlags)]);
    for (const [index, [subject, details]] of lines.entries()) this.step(index === 0 ? verb : "", subject, details);
  }

  private subject(barrier: ImageBarrier | BufferBarrier): string {
    const resource = this.graph.resourcesByName.get(barrier.resource) as ResolvedResource;
    return (
      printable(resource.name) + rangeWords(resource, rangeIn(resource, barrier)) + copyWords(-(barrier.frame ?? 0))
    );
  }

  /** The transition and the ownership transfer, if there are any. */
  private change(barrier: ImageBarrier | BufferBarrier, queue: string): string {
    const { srcQueue, dstQueue } = barrier;
    const moves = "range" in barrier && barrier.oldLayout !== barrier.newLayout;
    const transition = moves ? this.paint("cyan", `${barrier.oldLayout} → ${barrier.newLayout}`) : "";
    if (!dstQueue || srcQueue === dstQueue) return transition;
    const releases = srcQueue === queue || isOutside(dstQueue);
    const transfer = this.paint("magenta", releases ? `release to ${dstQueue}` : `acquire from ${srcQueue}`);
    return moves ? `${transfer}, ${transition}` : transfer;
  }

  private scopes({ srcStageMask, srcAccessMask, dstStageMask, dstAccessMask }: MemoryBarrier): string {
    const scope = (stages: readonly string[], accesses: readonly string[]): string =>
      maskWords(stages) + (accesses.length > 0 ? ` (${maskWords(accesses)})` : "");
    return this.paint("dim", `${scope(srcStageMask, srcAccessMask)} → ${scope(dstStageMask, dstAccessMask)}`);
  }
}
