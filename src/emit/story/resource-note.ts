// Where a resource rests and why, and what guards it.
import type { ResolvedResource } from "../../graph/model.ts";
import { partWords } from "../../plan/part-words.ts";
import { rangeIn } from "../../plan/ranges.ts";
import type { DefaultReason } from "../../plan/reasons.ts";
import type { Default, PlannedResource } from "../../plan/types.ts";
import { type Line, line, mask, type Note, say } from "./note.ts";
import type { Outline } from "./outline.ts";
import { useWords } from "./pass-note.ts";
import { guardsByStep } from "./sync-note.ts";
import { resourceWords, sizeWords } from "./words.ts";

const DEFAULT_REASONS: Record<DefaultReason, string> = {
  "dies-with-frame":
    "Its contents die with the frame, so this is what its first use needs, and it is never moved back.",
  "same-all-frame": "Every use needs it this way, so it never moves.",
  "first-use-needs-contents":
    "The frame's first use of the old contents needs it this way, and no other choice takes fewer moves around the frame loop.",
  "last-use": "The frame's last use leaves it this way, and no other choice takes fewer moves around the frame loop.",
  "fewest-moves": "This takes the fewest transitions and transfers around the frame loop.",
  pinned: "The graph pins it with defaultLayout.",
  imported: "It is imported, and its owner hands it over this way.",
  swapchain: "It is a swapchain image, which the presentation engine takes this way.",
};

export function resourceNote(resource: ResolvedResource, outline: Outline): Note {
  const { passSteps, resources, usesOfResource, guardsOfResource } = outline;
  const planned = resources.get(resource.name);
  const uses = (usesOfResource.get(resource) ?? []).map((use) => {
    const step = passSteps.get(use.pass.name);
    const words = useWords(use, step?.command.uses?.[use.pass.uses.indexOf(use)]);
    return line`${{ pass: use.pass.name }} uses it${words}${step ? "" : " (culled)"}`;
  });
  return {
    title: say`resource ${{ resource: resource.name }}`,
    summary: say`${resourceWords(resource)}.${planned ? "" : " No pass in the plan uses it, so it need not be created."}`,
    sections: [
      {
        heading: "Where it rests",
        lines: (planned?.defaults ?? []).map((rest) => defaultLine(rest, resource, outline)),
      },
      { heading: "Creation", lines: planned ? creationLines(planned) : [] },
      { heading: "Uses", lines: uses },
      { heading: "Barriers and waits", lines: guardsByStep(guardsOfResource.get(resource.name), outline) },
    ],
  };
}

function defaultLine(rest: Default, resource: ResolvedResource, { reasons }: Outline): Line {
  const part = partWords(resource, rangeIn(resource, rest)) || "All of it";
  const layout = rest.layout ? say` in ${{ code: rest.layout }}` : "";
  const owner = rest.queue ? `on the ${rest.queue} queue` : "with no owner";
  const reason = reasons.defaults.get(rest);
  return { text: say`${part}:${layout} ${owner}`, details: reason && [line`${DEFAULT_REASONS[reason]}`] };
}

function creationLines({ usage, flags, sharingMode, queues, memory }: PlannedResource): Line[] {
  const lines: Line[] = [];
  if (usage) lines.push(line`Usage ${mask(usage)}`);
  if (flags?.length) lines.push(line`Flags ${mask(flags)}`);
  if (sharingMode) lines.push(line`Sharing ${{ code: sharingMode }}${queues ? ` between ${queues.join(", ")}` : ""}`);
  if (memory) {
    lines.push(
      line`About ${sizeWords(memory.size)} of transient heap ${memory.heap}, at offset ${sizeWords(memory.offset)}`,
    );
  }
  return lines;
}
