// The whole compiler, pass by pass.
import type { ResolvedGraph } from "../graph/model.ts";
import { deriveAccesses } from "./accesses.ts";
import { cutIntoCells } from "./cells.ts";
import { gatherCommands } from "./commands.ts";
import type { Compilation } from "./compilation.ts";
import { assumeAnyNeighbour, drainBeforeEachStep } from "./conservative.ts";
import { traceContents } from "./contents.ts";
import { orderLinks } from "./coverage.ts";
import { deriveCreation } from "./creation.ts";
import { cullPasses } from "./cull.ts";
import { chooseDefaults } from "./defaults.ts";
import { findDependencies } from "./dependencies.ts";
import { eliminateNeedless } from "./eliminate.ts";
import { findHazards } from "./hazards.ts";
import { joinRanges } from "./join-ranges.ts";
import { chooseLayouts } from "./layouts.ts";
import { findLevels } from "./levels.ts";
import { findLifetimes } from "./lifetimes.ts";
import { linkHazards } from "./links.ts";
import { findRegionBarriers } from "./local-reads.ts";
import { placeMemory } from "./memory.ts";
import type { Settings } from "./options.ts";
import { placeBarriers } from "./placement.ts";
import { assignQueues } from "./queues.ts";
import { schedulePasses } from "./schedule.ts";
import { decideSharing } from "./sharing.ts";
import { splitBarriers } from "./split.ts";
import { cutSubmissions } from "./submissions.ts";
import { traceTimelines } from "./timelines.ts";
import { threadVisits } from "./visits.ts";

export function runPasses(graph: ResolvedGraph, settings: Settings): Compilation {
  const { device, strategy } = settings;

  // What runs, where, and in which order.
  const cells = cutIntoCells(graph, device);
  const contents = traceContents(graph, cells);
  const liveness = cullPasses(graph, cells);
  const layouts = chooseLayouts(graph, cells, liveness, settings);
  const dependencies = findDependencies(graph, cells, liveness, layouts);
  const queues = assignQueues(graph, dependencies, device);
  const levels = findLevels(graph, layouts, dependencies, queues, settings);
  const schedule = schedulePasses(levels, dependencies, queues, settings);

  // What each resource is, where it rests, and whose memory it shares.
  const visits = threadVisits(cells, schedule);
  const accesses = deriveAccesses(graph, cells, liveness, contents, layouts, schedule, visits);
  const creation = deriveCreation(graph, cells, liveness, layouts, schedule, accesses, visits);
  const sharing = decideSharing(graph, cells, dependencies, queues, schedule, visits, creation, device);
  const frame = { graph, cells, liveness, queues, schedule, accesses, visits, creation, sharing };
  const defaults = chooseDefaults(frame, settings);
  const lifetimes = findLifetimes(cells, dependencies, schedule, visits, creation.queues);
  const memory = placeMemory(graph, creation, lifetimes, settings);

  // What must be guaranteed, and the least that does it.
  const timelines = traceTimelines(frame, contents, defaults, settings);
  const hazards = findHazards(frame, timelines, memory);
  const placement = placeBarriers(schedule, timelines, hazards, settings);
  const synchronization = linkHazards(frame, timelines, hazards, placement, settings);
  const { links } = synchronization;
  if (strategy === "local") assumeAnyNeighbour(frame, defaults, timelines, links);
  if (strategy === "full") drainBeforeEachStep(schedule, links);
  const order = orderLinks(links, placement.period);
  if (settings.eliminate) eliminateNeedless(timelines, hazards, placement, synchronization, order);

  // The commands.
  const joined = joinRanges(graph, cells, timelines, links);
  const regionBarriers = findRegionBarriers(graph, schedule);
  const commands = gatherCommands(links, order);
  const setBefore = settings.split ? splitBarriers(graph, schedule, timelines, links, commands, device) : undefined;
  const submissions = cutSubmissions(schedule, links, order, commands, setBefore, timelines.presents);
  return {
    settings,
    frame,
    dependencies,
    defaults,
    memory,
    timelines,
    hazards,
    placement,
    synchronization,
    links,
    order,
    joined,
    regionBarriers,
    commands,
    submissions,
  };
}
