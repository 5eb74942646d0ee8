import { groupBy } from "../../collections/multimap.ts";
import { type Entry, isRelease, isTransfer, type Outline, type Step } from "./outline.ts";

/** Two steps that are the halves of one thing. */
export interface Link {
  readonly kind: "semaphore" | "event" | "ownership";
  readonly from: Step;
  readonly to: Step;
  /** `from` is an earlier frame's. */
  readonly crossesFrames: boolean;
}

/** Each pair of steps is linked once, however many transfers or events join them. */
export function findLinks(outline: Outline): Link[] {
  const links = [...semaphoreLinks(outline), ...eventLinks(outline), ...ownershipLinks(outline)];
  return [...new Map(links.map((link) => [`${link.kind} ${link.from.index} ${link.to.index}`, link])).values()];
}

function* semaphoreLinks({ steps }: Outline): Generator<Link> {
  const operations = steps.filter((step) => "operation" in step);
  for (const group of groupBy(operations, ({ operation }) => `${operation.value} ${operation.semaphore}`).values()) {
    const from = group.find(({ kind }) => kind === "signal");
    for (const to of group) {
      if (from && to !== from) yield { kind: "semaphore", from, to, crossesFrames: Boolean(to.operation.frame) };
    }
  }
}

function* eventLinks({ steps }: Outline): Generator<Link> {
  const sets = new Map<string, Step>();
  for (const step of steps) {
    if (step.kind === "set-event") sets.set(step.events[0], step);
    if (step.kind !== "wait-events") continue;
    for (const from of step.events.flatMap((event) => sets.get(event) ?? [])) {
      yield { kind: "event", from, to: step, crossesFrames: false };
    }
  }
}

function* ownershipLinks({ steps, device }: Outline): Generator<Link> {
  const halves = steps.flatMap((step) =>
    step.kind === "barrier"
      ? step.entries.filter(isTransfer).map((entry) => ({ step, entry, releases: isRelease(entry, step, device) }))
      : [],
  );
  for (const group of groupBy(halves, ({ entry }) => transferKey(entry)).values()) {
    // An acquire with no release before it takes the last one of the previous frame.
    let from = group.findLast(({ releases }) => releases)?.step;
    for (const { step, releases } of group) {
      if (releases) from = step;
      else if (from) yield { kind: "ownership", from, to: step, crossesFrames: from.index > step.index };
    }
  }
}

/** A release and its acquire differ only in their masks [synchronization-queue-transfers]. */
function transferKey(entry: Entry): string {
  return JSON.stringify(entry, (key, value) => (/^(src|dst)(Stage|Access)Mask$/.test(key) ? undefined : value));
}
