import type { Patch } from "immer";
import type { Path } from "../input/input-error.ts";
import type { BarrierCommand, Command, SetEventCommand, Submission } from "./types.ts";

export const remove = (...path: Path): Patch => ({ op: "remove", path: [...path] });
export const replace = (path: Path, value: unknown): Patch => ({ op: "replace", path: [...path], value });

/**
 * The patches that take one barrier entry out of a frame, given its path: ["submissions", 0, "commands", 2, "images", 1].
 * A command goes with its last entry, and an event's wait and reset go with its set.
 */
export function entryRemoval(submissions: readonly Submission[], path: Path): Patch[] {
  const command = submissions[path[1] as number].commands[path[3] as number] as BarrierCommand | SetEventCommand;
  if (command.memory.length + command.images.length + command.buffers.length > 1) return [remove(...path)];
  if (command.op === "barrier") return [remove(...path.slice(0, 4))];
  const patches = submissions.flatMap(({ commands }, index) =>
    commands.flatMap((other, position) =>
      withoutEvent(command.event, other, ["submissions", index, "commands", position]),
    ),
  );
  // Later commands go first, so that the paths hold.
  return patches.reverse();
}

function withoutEvent(event: string, command: Command, path: Path): Patch[] {
  if (command.op !== "wait-events") return "event" in command && command.event === event ? [remove(...path)] : [];
  const index = command.events.indexOf(event);
  if (index < 0) return [];
  if (command.events.length === 1) return [remove(...path)];
  return (command.dependencies ? ["events", "dependencies"] : ["events"]).map((list) => remove(...path, list, index));
}
