// Transient memory: offsets run down, and the frame runs across.
import { groupBy } from "../../collections/multimap.ts";
import type { Plan } from "../../plan/types.ts";
import type { Outline } from "../story/outline.ts";
import { sizeWords } from "../story/words.ts";
import { across, html, type Markup, percent, row, section } from "./markup.ts";
import { resourceLink } from "./notes.ts";
import type { Life } from "./resource-rows.ts";

type Block = Life & NonNullable<Plan["resources"][string]["memory"]>;

/** In pixels. A heap is made tall enough to name its smaller blocks, but no taller than its blocks would be in a stack. */
const [NAME_HEIGHT, TALLEST_HEAP] = [18, 600];

export function memoryMap(lives: readonly Life[], { plan, resources }: Outline): Markup {
  const blocks = lives.flatMap((life): Block[] => {
    const memory = resources.get(life.resource.name)?.memory;
    return memory ? [{ ...life, ...memory }] : [];
  });
  const { transientBytes, unaliasedBytes } = plan.stats;
  const caption =
    blocks.length === 0
      ? "No resource is placed in shared memory"
      : `about ${sizeWords(transientBytes)}, against ${sizeWords(unaliasedBytes)} with no aliasing. Offsets run down; coloured blocks share bytes`;
  const heaps = [...groupBy(blocks, ({ heap }) => heap)].sort(([a], [b]) => a - b);
  return section(
    "memory",
    "Transient memory",
    caption,
    heaps.map(([heap, held]) => heapRow(heap, held)),
  );
}

function heapRow(heap: number, blocks: readonly Block[]): Markup {
  const heapSize = blocks.reduce((end, { offset, size }) => Math.max(end, offset + size), 0);
  const small = blocks.map(({ size }) => size).sort((a, b) => a - b)[blocks.length >> 2];
  const sharing = sharersAmong(blocks);
  const height = Math.round(
    Math.min(TALLEST_HEAP, NAME_HEIGHT * (blocks.length + 2), (NAME_HEIGHT * heapSize) / small),
  );
  const drawn = blocks.map((block) => {
    const { resource, left, right, offset, size } = block;
    const named = (size / heapSize) * height >= NAME_HEIGHT * 0.7;
    return html`<a class="block${sharing.has(block) && " shares"}" href="${resourceLink(resource)}" tabindex="-1"
      title="${resource.name}: ${sizeWords(size)} at ${sizeWords(offset)}"
      style="${across(left, right)};top:${percent(offset / heapSize)};height:${percent(size / heapSize)}">
      ${named && html`<span>${resource.name}</span>`}
    </a>`;
  });
  const label = html`<b>heap ${heap}</b><small>${sizeWords(heapSize)}</small>`;
  return row("heap", label, html`<div style="height:${height}px">${drawn}</div>`);
}

function sharersAmong(blocks: readonly Block[]): Set<Block> {
  const end = ({ offset, size }: Block): number => offset + size;
  const sharers = new Set<Block>();
  let furthest: Block | undefined;
  for (const block of blocks.toSorted((a, b) => a.offset - b.offset)) {
    if (furthest && block.offset < end(furthest)) sharers.add(block).add(furthest);
    if (!furthest || end(block) > end(furthest)) furthest = block;
  }
  return sharers;
}
