// What the checker knows while it runs a plan.
import type { LayoutName } from "../../vulkan/layouts.ts";
import type { Range } from "../../vulkan/ranges.ts";
import type { Barrier, Clocks, Point } from "../model/clocks.ts";
import { Grid } from "../model/grid.ts";
import type { PlacedUse, Program, Subject, Target } from "../model/program.ts";
import type { Settings } from "../model/settings.ts";
import type { ProblemCode, Report } from "../problems.ts";
import type { Tenant } from "./aliasing.ts";

export interface Run {
  readonly program: Program;
  readonly all: Settings;
  readonly clocks: Clocks;
  readonly report: Report;
  /** BY_REGION barriers order nothing in this run, and only accesses that leave their own pixel are judged. */
  readonly acrossRegions: boolean;
  /** By resource index. */
  readonly copies: readonly (readonly Copy[])[];
  readonly everyCopy: readonly Copy[];
  /** Memory barriers that name the HOST stage. */
  readonly toHost: Barrier[];
  /** 0 in setup too. */
  frame: number;
}

/** One VkImage or VkBuffer. A resource with history has several. */
export interface Copy {
  readonly subject: Subject;
  readonly grid: Grid<Cell>;
  tenant: Tenant | undefined;
  presented: boolean;
}

/** The accesses that later work may have to follow. */
export interface History {
  writes: readonly Write[];
  reads: readonly Read[];
}

/** Some subresources or bytes that are never told apart. */
export interface Cell extends History {
  readonly range: Range;
  /** Its own barriers since its last write, which may have made that visible. */
  barriers: readonly Barrier[];
  /** Undefined for a buffer, and where it is whatever the first use wants. */
  layout: LayoutName | undefined;
  /** An alias has been written, so only UNDEFINED is a true old layout. */
  stale: Settings;
  /** It has not been written since its resource took over shared memory. */
  fresh: Settings;
  holders: readonly Holding[];
  release: Target | undefined;
  /** By the graph, nothing has been put in it yet. */
  empty: Settings;
  /** By the graph it has contents, and the plan has lost them. */
  lost: Settings;
  loss: Loss | undefined;
}

export interface Holding {
  readonly holder: number;
  readonly when: Settings;
}

export interface Loss {
  readonly code: ProblemCode;
  readonly by: Actor;
  /** Follows the actor: "discards them". */
  readonly how: string;
  readonly alias?: Subject;
  readonly fix: string;
}

export type Actor =
  PlacedUse | Barrier | "initial" | "final" | "acquire" | "present" | "first-frame" | "next-frame" | "owner";

/** An access in one stage, or a transition. All the cells that it touches share it. */
export interface Work {
  readonly actor: Actor;
  readonly subject: Subject;
  readonly frame: number;
  readonly point: Point;
  readonly access: number;
  /** A transition, a transfer or a coherent write needs no availability operation. */
  readonly selfAvailable: boolean;
}

export interface Read {
  readonly work: Work;
  /** The settings in which it ran and no write has followed. */
  readonly when: Settings;
}

export interface Write extends Read {
  /** Of those, the settings in which no read has followed either. */
  unread: Settings;
  /** The cell's own barriers that made it available. */
  flushes: readonly Barrier[];
  /** For a transition: what it came after. */
  readonly replaced: History | undefined;
}

export const NOTHING: readonly never[] = [];

export function isUse(actor: Actor): actor is PlacedUse {
  return typeof actor === "object" && "use" in actor;
}

export function isBarrier(actor: Actor): actor is Barrier {
  return typeof actor === "object" && "entry" in actor;
}

export function createCopies(subject: Subject, holders: readonly Holding[]): Copy[] {
  const { resource, ranges } = subject;
  const layout = resource.format && resource.lifetime !== "imported" ? resource.initialLayout : undefined;
  const createCell = (range: Range): Cell => ({
    range,
    writes: NOTHING,
    reads: NOTHING,
    barriers: NOTHING,
    layout,
    stale: 0n,
    fresh: 0n,
    holders,
    release: undefined,
    empty: 0n,
    lost: 0n,
    loss: undefined,
  });
  const createCopy = (): Copy => ({
    subject,
    grid: new Grid(resource, ranges, createCell),
    tenant: undefined,
    presented: false,
  });
  return resource.history === 0 ? [createCopy()] : Array.from({ length: resource.history + 1 }, createCopy);
}

export function copyOf({ copies, frame }: Run, { resource }: Subject, age: number): Copy {
  const count = resource.history + 1;
  return copies[resource.index][(((frame - age) % count) + count) % count];
}
