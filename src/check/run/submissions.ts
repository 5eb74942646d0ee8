// Runs the submissions of setup, or those of one frame.
import type { ResolvedPass } from "../../graph/model.ts";
import { quote } from "../../input/input-error.ts";
import { splitBits } from "../../vulkan/masks.ts";
import type { Barrier, Clock, Point } from "../model/clocks.ts";
import type { Batch, Lane, PlacedPass, ResetEventStep, SetEventStep, Signal, Step } from "../model/program.ts";
import { Stageless, semaphoreScope } from "../model/scopes.ts";
import { startBarriers } from "./barriers.ts";
import { present } from "./edges.ts";
import { runPasses } from "./passes.ts";
import type { Run } from "./state.ts";

/** The clocks of one frame's signals. */
export type Signalled = Map<Signal, Clock>;

const WHOLE_LANE = semaphoreScope("src", ["ALL_COMMANDS"]);

export class Submissions {
  readonly signalled: Signalled = new Map();
  private readonly started = new Map<SetEventStep, Barrier[]>();
  private readonly waits = new Map<string, Point>();
  private readonly resets = new Map<string, Point>();
  /** By pass index. */
  private readonly ran: { readonly lane: Lane; readonly time: number }[] = [];

  constructor(
    private readonly run: Run,
    /** The frames before this one, the latest last. */
    private readonly earlier: readonly Signalled[],
  ) {}

  submit({ lane, waits, steps, signals }: Batch): void {
    const { run } = this;
    const { clocks } = run;
    clocks.now++;
    clocks.submit(lane);
    for (const { scope, acquires, signal, framesBack } of waits) {
      const signalled = framesBack === 0 ? this.signalled : this.earlier.at(-framesBack);
      const clock = acquires?.presentation
        ? clocks.signal(acquires.presentation, [WHOLE_LANE])[0]
        : signal && signalled?.get(signal);
      if (clock) clocks.wait(lane, scope, clock);
    }
    for (const step of steps) {
      clocks.now++;
      this.step(step, lane);
    }
    clocks.now++;
    if (!lane.queue) return;
    clocks
      .signal(
        lane,
        signals.map(({ scope }) => scope),
      )
      .forEach((clock, index) => {
        const signal = signals[index];
        if (signal.presents) present(run, signal.presents, signal, lane, clock);
        else this.signalled.set(signal, clock);
      });
  }

  private step(step: Step, lane: Lane): void {
    const { run } = this;
    const { clocks } = run;
    switch (step.op) {
      case "passes":
        runPasses(run, step);
        for (const placed of step.passes) this.follow(placed);
        break;
      case "barrier":
        for (const barrier of startBarriers(run, step.entries, false)) clocks.finish(barrier);
        break;
      case "set-event":
        this.set(step, lane);
        break;
      case "wait-events":
        for (const set of step.sets) {
          for (const barrier of this.started.get(set) ?? []) clocks.finish(barrier);
          const stages = set.entries.reduce((reach, { dst }) => reach | dst.reach, Stageless.OPERATION);
          this.waits.set(set.event, { lane, time: clocks.now, stages });
        }
        break;
      case "reset-event":
        this.reset(step, lane);
    }
  }

  private set(step: SetEventStep, lane: Lane): void {
    const { clocks, report } = this.run;
    const barriers = startBarriers(this.run, step.entries, true);
    this.started.set(step, barriers);
    const reset = this.resets.get(step.event);
    const sources = [clocks.before(lane, Stageless.OPERATION), ...barriers.map(({ clock }) => clock)];
    if (!reset || sources.some((clock) => clocks.precedes(reset, clock))) return;
    const text = `the event ${quote(step.event)} is set with no execution dependency on its reset [vkCmdWaitEvents2].`;
    report({ code: "event-order", text, fix: "Put a barrier from ALL_COMMANDS between the two.", path: step.path });
  }

  private reset({ event, scope, path }: ResetEventStep, lane: Lane): void {
    const { clocks, report } = this.run;
    const wait = this.waits.get(event);
    this.resets.set(event, { lane, time: clocks.now, stages: Stageless.OPERATION });
    if (!wait || clocks.precedes(wait, clocks.reset(lane, scope))) return;
    report({
      code: "event-order",
      text: `the event ${quote(event)} is reset with no execution dependency on its wait.`,
      vuid: "VUID-vkCmdResetEvent2-event-03832",
      fix: "Reset it in one of its destination stages.",
      path,
    });
  }

  /** Across queues, `after` is an execution dependency. */
  private follow({ pass, lane, path }: PlacedPass): void {
    const { clocks, report } = this.run;
    this.ran[pass.index] = { lane, time: clocks.now };
    for (const before of pass.after) {
      const ran = this.ran[before.index];
      if (!ran?.lane.queue || ran.lane === lane) continue;
      const waitsIn = (stage: number): boolean =>
        stagesOf(before).every((stages) => clocks.precedes({ ...ran, stages }, clocks.before(lane, stage)));
      if (stagesOf(pass).every(waitsIn)) continue;
      report({
        code: "pass-order",
        text: `pass ${quote(pass.name)} is declared after ${quote(before.name)}, and no semaphore makes all its stages wait for that.`,
        passes: [before.name, pass.name],
        fix: `Signal ${quote(ran.lane.name)} after ${quote(before.name)}, and wait for that value before ${quote(pass.name)}.`,
        path,
      });
    }
  }
}

function stagesOf({ uses, kind }: ResolvedPass): number[] {
  return splitBits(uses.reduce((stages, use) => stages | use.stages, 0) || kind.mainStage);
}
