import { QUEUE_NAMES, type QueueName } from "../../device/types.ts";
import type { ResolvedPass } from "../../graph/model.ts";
import { InputError, type Path, quote } from "../../input/input-error.ts";
import { parseSemaphore } from "../../plan/semaphore-names.ts";
import type { Command, Dependency, PassCommand, SemaphoreOperation, Submission } from "../../plan/types.ts";
import { Events, scopeContinues } from "../spelling.ts";
import { BarrierTables } from "./barrier-table.ts";
import { impliedWaits } from "./implied-waits.ts";
import { runtimeWord } from "./names.ts";
import type { PassTables } from "./pass-table.ts";
import { row, type Source, Table } from "./tables.ts";

const TIMELINES: readonly string[] = [...QUEUE_NAMES, "host"];

function refuse(path: Path, reason: string): never {
  throw new InputError("plan", path, reason);
}

/** The submissions of `setup` and of a frame, with their commands and semaphores. */
export class SubmissionTables {
  readonly submissions: Table;
  readonly commands: Table;
  readonly semaphores: Table;
  readonly sync: BarrierTables;
  readonly events = new Events();
  /** What the runtime sizes its arrays by. */
  readonly most = { barriers: 0, events: 0, semaphores: 0, attachments: 0 };
  mergesPasses = false;

  constructor(
    private readonly source: Source,
    private readonly passes: PassTables,
  ) {
    const { prefix } = source.names;
    this.submissions = new Table("pg_submission", `${prefix}_submissions`);
    this.commands = new Table("pg_command", `${prefix}_commands`);
    this.semaphores = new Table("pg_semaphore", `${prefix}_semaphores`);
    this.sync = new BarrierTables(source);
    for (const part of ["setup", "submissions"] as const) {
      source.plan[part].forEach((submission, index) => {
        this.addSubmission(submission, [part, index]);
      });
    }
  }

  private addSubmission(submission: Submission, path: Path): void {
    const { queue, waits, signals } = submission;
    const title = `${path[0]}[${path[1]}], on ${queue}`;
    const [firstCommand, firstSemaphore] = [this.commands.length, this.semaphores.length];
    if (waits.length + signals.length > 0) this.semaphores.heading(title);
    const implied =
      queue === "host" && path[0] === "submissions" ? impliedWaits(submission, this.source.plan.submissions) : [];
    for (const { semaphore, value = 0, frame = 0 } of implied) {
      this.semaphores.add(row(["PG_LAYER_TIMELINE", runtimeWord(semaphore), value, -frame, 0]), "wait");
    }
    const waitCount = implied.length + waits.length;
    for (const list of ["waits", "signals"] as const) {
      submission[list].forEach((operation, index) => {
        this.semaphores.add(this.semaphoreRow(operation, queue, [...path, list, index]), list.slice(0, -1));
      });
    }
    this.most.semaphores = Math.max(this.most.semaphores, waitCount + signals.length);

    if (submission.commands.length > 0) this.commands.heading(title);
    let rendering = false;
    submission.commands.forEach((command, position) => {
      const at = [...path, "commands", position];
      if (command.op === "pass") rendering = this.addPass(submission, position, rendering, at);
      else if (queue === "host") refuse(at, `the host cannot record a ${command.op}.`);
      else this.addSynchronization(command, queue, `${path[0]}[${path[1]}].commands[${position}]`, at);
    });
    const commandCount = this.commands.length - firstCommand;
    const fields = [runtimeWord(queue), firstCommand, commandCount, firstSemaphore, waitCount, signals.length];
    this.submissions.add(row(fields), `${path[0]}[${path[1]}]`);
  }

  private semaphoreRow(operation: SemaphoreOperation, queue: Submission["queue"], path: Path): string {
    const { graph, names } = this.source;
    const { semaphore, value = 0, frame = 0 } = operation;
    const { kind, owner } = parseSemaphore(semaphore);
    const stages = this.sync.semaphoreStages(operation);
    if (kind === "timeline") {
      if (!TIMELINES.includes(owner)) refuse(path, `there is no semaphore ${quote(semaphore)}.`);
      return row(["PG_TIMELINE", runtimeWord(owner), value, Math.abs(frame), stages]);
    }
    const swapchain = graph.resourcesByName.get(owner);
    if (swapchain?.lifetime !== "swapchain") refuse(path, `there is no swapchain ${quote(owner)}.`);
    if (queue === "host") refuse(path, "the host cannot use a swapchain's semaphores.");
    const role = kind === "acquire" ? "PG_IMAGE_ACQUIRED" : "PG_READY_TO_PRESENT";
    return row([role, names.resources[swapchain.index], 0, 0, stages]);
  }

  private passOf({ name }: PassCommand, path: Path): ResolvedPass {
    return this.source.graph.passesByName.get(name) ?? refuse(path, `the graph has no pass ${quote(name)}.`);
  }

  /** Returns whether a rendering scope is left open. */
  private addPass(submission: Submission, position: number, rendering: boolean, path: Path): boolean {
    const command = submission.commands[position] as PassCommand;
    const pass = this.passOf(command, path);
    const draws = pass.kind.name === "graphics";
    if ((pass.queue === "host") !== (submission.queue === "host")) {
      refuse(path, `the ${pass.kind.name} pass ${quote(pass.name)} cannot run on the ${submission.queue} queue.`);
    }
    if (command.continuesRendering && !(rendering && draws)) {
      refuse(path, `pass ${quote(pass.name)} has no rendering scope to continue in this submission.`);
    }
    this.mergesPasses ||= rendering;
    if (draws && !rendering) {
      const scope = [pass];
      for (let next = position + 1; next < submission.commands.length; next++) {
        const later = submission.commands[next];
        if (later.op !== "pass") continue;
        if (!later.continuesRendering) break;
        scope.push(this.passOf(later, path));
      }
      const first = this.passes.attachments.length;
      const count = this.passes.addScope(scope);
      this.most.attachments = Math.max(this.most.attachments, count);
      this.commands.add(row(["PG_BEGIN_RENDERING", first, count, 0]));
    }
    this.commands.add(row(["PG_RUN_PASS", this.source.names.passes[pass.index], 0, 0]));
    const continues = draws && scopeContinues(submission, position);
    if (draws && !continues) this.commands.add(row(["PG_END_RENDERING", 0, 0, 0]));
    return continues;
  }

  private addSynchronization(command: Exclude<Command, PassCommand>, queue: QueueName, title: string, at: Path): void {
    const { events, sync, most } = this;
    if (command.op === "reset-event") {
      const stages = this.source.constants.mask("STAGE", command.stageMask);
      this.commands.add(row(["PG_RESET_EVENT", events.indexOf(command.event), 0, stages]));
      return;
    }
    const [first, firstBarrier] = [sync.dependencies.length, sync.barriers.length];
    const add = (dependency: Dependency, event?: string): void =>
      sync.add(dependency, queue, event === undefined ? undefined : events.indexOf(event), `${title}, ${command.op}`);
    if (command.op === "barrier") add(command);
    else if (command.op === "set-event") add(events.set(command), command.event);
    else for (const [index, dependency] of events.wait(command, at).entries()) add(dependency, command.events[index]);
    const count = sync.dependencies.length - first;
    most.events = Math.max(most.events, count);
    most.barriers = Math.max(most.barriers, sync.barriers.length - firstBarrier);
    if (count > 0) this.commands.add(row([runtimeWord(command.op), first, count, 0]), `barriers from ${firstBarrier}`);
  }
}
