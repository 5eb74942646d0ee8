import { describe, expect, test } from "vitest";
import type { Command, Plan } from "../../src/plan/types.ts";
import { planMutants } from "../../src/testing/index.ts";

const none = { srcStageMask: [], srcAccessMask: [], dstStageMask: [], dstAccessMask: [] };
const empty = { memory: [], images: [], buffers: [] };
const range = { aspectMask: ["COLOR"], baseMipLevel: 0, levelCount: 1, baseArrayLayer: 0, layerCount: 1 };
const moved = { resource: "b", offset: 0, size: 4, srcQueue: "compute", dstQueue: "graphics", ...none };
const transition = { resource: "i", range, oldLayout: "GENERAL", newLayout: "SHADER_READ_ONLY_OPTIMAL", ...none };

// biome-ignore format: one line a command
const plan = {
  version: 1,
  setup: [],
  submissions: [
    { queue: "compute", waits: [], signals: [{ semaphore: "compute", value: 1, stageMask: ["ALL_COMMANDS"] }], commands: [
      { op: "barrier", ...empty, buffers: [moved] }] },
    { queue: "graphics", waits: [{ semaphore: "compute", value: 1, stageMask: ["COPY", "BLIT"] }], signals: [], commands: [
      { op: "barrier", ...empty, buffers: [moved], images: [transition] },
      { op: "set-event", event: "x", ...empty, memory: [{ ...none, srcStageMask: ["COPY"] }] },
      { op: "set-event", event: "y", ...empty, memory: [none, none] },
      { op: "wait-events", events: ["x", "y"] },
      { op: "reset-event", event: "x", stageMask: ["CLEAR"] },
      { op: "reset-event", event: "y", stageMask: [] }] },
  ],
} as unknown as Plan;

const mutants = [...planMutants(plan)];
const commandsAfter = (description: string, submission: number): Command[] | undefined =>
  mutants.find((mutant) => mutant.description === description)?.plan.submissions[submission].commands;

describe("planMutants", () => {
  test("makes every single mutation once", () => {
    expect(mutants.map(({ kind, description }) => `${kind}: ${description}`)).toEqual([
      "delete-release: delete the release at submissions[0].commands[0].buffers[0]",
      "delete-mask-bit: delete ALL_COMMANDS from submissions[0].signals[0].stageMask",
      "delete-wait: delete the wait for compute at submissions[1].waits[0]",
      "delete-mask-bit: delete COPY from submissions[1].waits[0].stageMask",
      "delete-mask-bit: delete BLIT from submissions[1].waits[0].stageMask",
      "delete-barrier: delete the barrier at submissions[1].commands[0].images[0]",
      "change-layout: change submissions[1].commands[0].images[0].newLayout from SHADER_READ_ONLY_OPTIMAL to GENERAL",
      "change-layout: change submissions[1].commands[0].images[0].oldLayout from GENERAL to TRANSFER_SRC_OPTIMAL",
      "change-layout: change submissions[1].commands[0].images[0].oldLayout from GENERAL to UNDEFINED",
      "delete-acquire: delete the acquire at submissions[1].commands[0].buffers[0]",
      "delete-barrier: delete the barrier at submissions[1].commands[1].memory[0]",
      "delete-mask-bit: delete COPY from submissions[1].commands[1].memory[0].srcStageMask",
      "delete-barrier: delete the barrier at submissions[1].commands[2].memory[0]",
      "delete-barrier: delete the barrier at submissions[1].commands[2].memory[1]",
      "delete-mask-bit: delete CLEAR from submissions[1].commands[4].stageMask",
    ]);
  });

  test("says where and which bit, and changes only that", () => {
    const { path, field, plan: mutated } = mutants.find(({ bit }) => bit === "BLIT") ?? mutants[0];
    expect([...path, field]).toEqual(["submissions", 1, "waits", 0, "stageMask"]);
    const expected = structuredClone(plan);
    expected.submissions[1].waits[0].stageMask = ["COPY"];
    expect(mutated).toEqual(expected);
  });

  test("drops a command with its last entry, and only then", () => {
    expect(commandsAfter("delete the release at submissions[0].commands[0].buffers[0]", 0)).toEqual([]);
    const [kept] = commandsAfter("delete the acquire at submissions[1].commands[0].buffers[0]", 1) ?? [];
    expect(kept).toEqual({ op: "barrier", ...empty, images: [transition] });
  });

  test("drops an event's commands with its last entry", () => {
    const commands = commandsAfter("delete the barrier at submissions[1].commands[1].memory[0]", 1);
    expect(commands?.slice(1)).toMatchObject([
      { op: "set-event", event: "y" },
      { op: "wait-events", events: ["y"] },
      { op: "reset-event", event: "y" },
    ]);
  });

  test("leaves the original alone", () => {
    const before = structuredClone(plan);
    for (const mutant of planMutants(plan)) expect(mutant.plan).not.toEqual(before);
    expect(plan).toEqual(before);
    expect(Object.isFrozen(plan.submissions)).toBe(false);
  });
});
