import type { ResolvedResource } from "../graph/model.ts";
import { KINDS, type Kind } from "../graph/pass-kinds.ts";
import type { Graph, Pass } from "../graph/types.ts";
import { USAGES, type Usage } from "../graph/usages.ts";
import type { PassKind } from "../graph/words.ts";
import type { QueueCapability } from "../vulkan/stages.ts";
import { Contents } from "./contents.ts";
import type { Choice, Dice, Draft } from "./dice.ts";
import { fillsFramebuffer } from "./framebuffer.ts";
import { type Frame, GrowingPass } from "./growing-pass.ts";
import { mustFollow } from "./pass-order.ts";
import { addReadsOfAttachments, addResolves, continueFrom, offerAttachment } from "./random-attachments.ts";
import { type RandomResource, randomResources } from "./random-resources.ts";
import { randomUse } from "./random-uses.ts";

const KIND_CHOICES: readonly Choice<PassKind>[] = [
  [4, "graphics"],
  [6, "compute"],
  [1, "ray-tracing", "ray-tracing"],
  [1, "acceleration-build", "ray-tracing"],
  [1, "transfer"],
  [1, "video-decode", "video"],
  [1, "video-encode", "video"],
  [1, "host", "host"],
];

const AUTO: Choice<Pass["queue"]> = [6, "auto", "auto-queue"];

/** Now and then a pass asks for a queue that cannot do its work, and must fall back. */
// biome-ignore format: a table reads best one row a line
const QUEUE_CHOICES: Record<QueueCapability, readonly Choice<Pass["queue"]>[]> = {
  GRAPHICS: [[50, undefined], [2, "graphics"], [1, "compute"], AUTO],
  COMPUTE: [[12, undefined], [1, "graphics"], [20, "compute"], [1, "transfer"], AUTO],
  TRANSFER: [[10, undefined], [1, "graphics"], [7, "compute"], [18, "transfer"], AUTO],
  VIDEO_DECODE_KHR: [[30, undefined], [5, "video-decode"], [1, "graphics"], AUTO],
  VIDEO_ENCODE_KHR: [[30, undefined], [5, "video-encode"], [1, "graphics"], AUTO],
};

interface Scene extends Frame {
  readonly resources: readonly RandomResource[];
  readonly passes: GrowingPass[];
}

export function randomGraph(dice: Dice, passCount: number): Graph {
  const resources = randomResources(dice, dice.between(1, 3 + Math.floor(passCount / 4)));
  const resourcesByName = new Map(resources.map(({ resolved }) => [resolved.name, resolved]));
  const scene: Scene = { dice, resources, resourcesByName, flags: new Map(), contents: new Contents(), passes: [] };
  while (scene.passes.length < passCount) {
    const pass = randomPass(scene);
    scene.contents.record(pass.uses);
    scene.passes.push(pass);
  }
  if (dice.has("after")) addAfter(scene);

  const used = new Set(scene.passes.flatMap(({ uses }) => uses.map(({ resource }) => resource)));
  const kept = resources.filter(
    ({ resolved }) => used.has(resolved) || (!scene.contents.leavesUnwritten(resolved) && dice.chance(10)),
  );
  return {
    version: 1,
    resources: Object.fromEntries(kept.map(({ resolved, declared }) => [resolved.name, declared])),
    passes: scene.passes.map(({ header, declaredUses }) => ({ ...header, uses: declaredUses })),
  };
}

/** A first use is drawn, and the pass is made to suit it. Once in a long while a pass has no uses. */
function randomPass(scene: Scene): GrowingPass {
  const { dice, resources, passes } = scene;
  const previous = passes.at(-1);
  for (let attempt = 0; ; attempt++) {
    const continues = previous?.uses.some(({ usage }) => usage.attachment) && dice.chance(30);
    const lead = dice.pick(resources);
    const usage = USAGES[dice.weighted(lead.usages)];
    const able = KIND_CHOICES.filter(([, name]) => usage.kinds & KINDS[name].bit);
    const kind = KINDS[continues ? "graphics" : dice.weighted(able)];
    const pass = new GrowingPass(scene, randomHeader(scene, kind), passes.length);
    if (attempt > 30 || dice.chance(1)) return pass;

    if (kind === KINDS.graphics) {
      if (continues) continueFrom(dice, pass, previous as GrowingPass);
      else if (fillsFramebuffer(usage)) offerAttachment(dice, pass, lead, usage);
      addAttachments(scene, pass);
    }
    if (!continues && !fillsFramebuffer(usage)) pass.offer(randomUse(dice, lead.resolved, usage, kind));
    if (pass.uses.length === 0) continue;
    addOtherUses(scene, pass);
    if (!leavesOutputUnwritten(scene, pass)) return pass;
  }
}

function randomHeader({ dice, passes }: Scene, { name: kind, capability }: Kind): Draft<Pass> {
  const header: Draft<Pass> = { name: `p${passes.length}`, kind };
  const queues = capability && dice.has("queues") ? QUEUE_CHOICES[capability] : undefined;
  const queue = queues && dice.weighted(queues);
  if (queue) header.queue = queue;
  if (dice.chance(25, "when")) header.when = dice.pick(["a", "a", "b", "c"]);
  if (dice.chance(30, "keep")) header.keep = true;
  if (dice.chance(50, "cost")) header.cost = dice.pick([0, 5, 30, 100, 400, 2000]);
  return header;
}

function pickUsage(dice: Dice, { usages }: RandomResource, suits: (usage: Usage) => boolean): Usage | undefined {
  const suitable = usages.filter(([, name]) => suits(USAGES[name]));
  return suitable.length > 0 ? USAGES[dice.weighted(suitable)] : undefined;
}

function addOtherUses({ dice, resources }: Scene, pass: GrowingPass): void {
  const { kind } = pass.resolved;
  const offer = (resource: RandomResource, mustWrite: boolean): void => {
    const suits = (usage: Usage): boolean =>
      (usage.kinds & kind.bit) !== 0 && !fillsFramebuffer(usage) && (usage.writes || !mustWrite);
    const usage = pickUsage(dice, resource, suits);
    if (usage) pass.offer(randomUse(dice, resource.resolved, usage, kind));
  };
  for (let more = dice.between(0, 5); more > 0; more--) offer(dice.pick(resources), false);

  // A pass that writes nothing lasting may well be culled, and then it tests little else.
  const lasts = ({ lifetime }: ResolvedResource): boolean => lifetime !== "transient";
  if (pass.header.keep || pass.uses.some(({ usage, resource }) => usage.writes && lasts(resource))) return;
  const lasting = resources.filter(({ resolved }) => lasts(resolved));
  if (lasting.length > 0 && dice.chance(50)) offer(dice.pick(lasting), true);
  else if (dice.chance(50, "keep")) pass.header.keep = true;
}

function addAttachments({ dice, resources }: Scene, pass: GrowingPass): void {
  for (let more = dice.between(0, 3); more > 0; more--) {
    const resource = dice.pick(resources);
    const usage = pickUsage(dice, resource, fillsFramebuffer);
    if (usage) offerAttachment(dice, pass, resource, usage);
  }
  addResolves(dice, pass, resources);
  addReadsOfAttachments(dice, pass);
}

/** What is presented or handed over must be whole in every frame, so the first pass to use it has to fill it. */
function leavesOutputUnwritten({ contents }: Scene, pass: GrowingPass): boolean {
  const pending = pass.uses.filter(({ resource }) => contents.leavesUnwritten(resource));
  if (pending.length === 0) return false;
  const own = new Contents();
  own.record(pass.uses);
  return pending.some(({ resource }) => own.leavesUnwritten(resource));
}

function addAfter({ dice, passes }: Scene): void {
  const resolved = passes.map((pass) => pass.resolved);
  for (const { header, resolved: pass } of passes) {
    while (dice.chance(15)) {
      const other = dice.pick(resolved);
      if (!pass.after.includes(other) && !mustFollow(other, pass, resolved)) pass.after = [...pass.after, other];
    }
    const names = pass.after.map(({ name }) => name);
    if (names.length > 0) header.after = names.length === 1 && dice.chance(50) ? names[0] : names;
  }
}
