import type { Device } from "../../device/types.ts";
import type { ResolvedGraph, ResolvedResource } from "../../graph/model.ts";
import type { Lane, Subject } from "../model/program.ts";
import type { FlagSettings } from "../model/settings.ts";
import type { Report } from "../problems.ts";

/** What the rules of form share while they turn a plan into a program. */
export interface Context {
  readonly graph: ResolvedGraph;
  readonly device: Device;
  readonly settings: FlagSettings;
  readonly report: Report;
  readonly lanes: Lane[];
  subjectOf(resource: ResolvedResource): Subject;
}
