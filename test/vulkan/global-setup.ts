import type { TestProject } from "vitest/node";
import { closeWorkshop, openWorkshop, type Workshop } from "./workshop.ts";

declare module "vitest" {
  interface ProvidedContext {
    workshop: Workshop;
  }
}

export default async function setup(project: TestProject): Promise<() => void> {
  const workshop = await openWorkshop();
  project.provide("workshop", workshop);
  return () => closeWorkshop(workshop);
}
