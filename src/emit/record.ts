import { plannedFamily } from "../device/queues.ts";
import { resolveDevice } from "../device/resolve.ts";
import { type Device, QUEUE_NAMES, type QueueName } from "../device/types.ts";
import { InputError, quote } from "../input/input-error.ts";
import type { Plan } from "../plan/types.ts";
import { type PreparedPlan, preparePlan } from "./record-prepare.ts";
import type { Recorder } from "./record-types.ts";

export type * from "./record-types.ts";

const preparations = new WeakMap<Plan, PreparedPlan[]>();

/**
 * Hands a frame's submissions, barriers and passes to a recorder, in order. Record "setup" once and wait for it,
 * then frames 0, 1, 2 and so on. The first call prepares the plan, so do not change it afterwards.
 */
export function record(plan: Plan, recorder: Recorder, frame: number | "setup" = 0): void {
  if (frame !== "setup" && !(Number.isSafeInteger(frame) && frame >= 0)) {
    throw new InputError("options", ["frame"], `expected "setup" or a whole number from 0 up, found ${quote(frame)}.`);
  }
  const prepared = findPrepared(plan, recorder) ?? prepare(plan, recorder);
  if (prepared.hasEvents && !(recorder.setEvent && recorder.waitEvents && recorder.resetEvent)) {
    const reason = "this plan has events. Add setEvent, waitEvents and resetEvent, or compile with split: false.";
    throw new InputError("options", ["recorder"], reason);
  }
  const submissions = frame === "setup" ? prepared.setup : prepared.frame;
  const number = frame === "setup" ? 0 : frame;
  // Counted loops, here and below: an iterator or a closure would be an allocation.
  for (let index = 0; index < submissions.length; index++) {
    const { variants, counters, steps } = submissions[index];
    const submission = variants[Math.min(number, variants.length - 1)];
    for (let i = 0; i < counters.length; i++)
      counters[i].semaphore.value = counters[i].first + number * counters[i].stride;
    recorder.beginSubmission(submission);
    for (let i = 0; i < steps.length; i++) steps[i](recorder);
    recorder.endSubmission(submission);
  }
}

/** A queue that the engine does not list is its graphics queue. */
function realFamily(queue: QueueName, { families }: Recorder, device: Device): number {
  return families ? (families[queue] ?? families.graphics ?? 0) : plannedFamily(queue, device);
}

function findPrepared(plan: Plan, recorder: Recorder): PreparedPlan | undefined {
  const known = preparations.get(plan);
  for (let index = 0; known && index < known.length; index++) {
    const { device, families, restate } = known[index];
    let suits = restate === (recorder.restate ?? true);
    for (let i = 0; suits && i < QUEUE_NAMES.length; i++) {
      suits = families[QUEUE_NAMES[i]] === realFamily(QUEUE_NAMES[i], recorder, device);
    }
    if (suits) return known[index];
  }
  return undefined;
}

function prepare(plan: Plan, recorder: Recorder): PreparedPlan {
  const device = plan.profile ?? resolveDevice(plan.device);
  const entries = QUEUE_NAMES.map((queue) => [queue, realFamily(queue, recorder, device)]);
  const families = Object.fromEntries(entries) as Record<QueueName, number>;
  const used = QUEUE_NAMES.filter((name) => [...plan.setup, ...plan.submissions].some(({ queue }) => queue === name));
  for (const a of used) {
    const b = used.find((b) => plannedFamily(a, device) === plannedFamily(b, device) && families[a] !== families[b]);
    if (!b) continue;
    const reason = `the plan has ${a} and ${b} in one family, with no transfers between them. Compile it for your device.`;
    throw new InputError("options", ["recorder", "families"], reason);
  }
  const prepared = preparePlan(plan, { device, families, restate: recorder.restate ?? true });
  preparations.set(plan, [...(preparations.get(plan) ?? []), prepared]);
  return prepared;
}
