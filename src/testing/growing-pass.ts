import { faultOfAttachments } from "../graph/attachment-rules.ts";
import type { ResolvedResource, ResolvedUse } from "../graph/model.ts";
import { type PassDraft, resolvePass } from "../graph/resolve-pass.ts";
import { resolveUse } from "../graph/resolve-use.ts";
import type { Pass, Use } from "../graph/types.ts";
import { faultOfPair, isFeedback, usesOverlap } from "../graph/use-pairs.ts";
import { faultOfUse } from "../graph/use-rules.ts";
import type { Contents } from "./contents.ts";
import type { Dice, Draft } from "./dice.ts";
import { fillsFramebuffer, sameFramebuffer } from "./framebuffer.ts";

/** What the passes of one random graph share. */
export interface Frame {
  readonly dice: Dice;
  readonly resourcesByName: ReadonlyMap<string, ResolvedResource>;
  readonly flags: Map<string, number>;
  readonly contents: Contents;
}

/** A pass that takes the uses on offer, as long as it stays valid. */
export class GrowingPass {
  readonly resolved: PassDraft;
  readonly uses: ResolvedUse[] = [];
  readonly declaredUses: Use[] = [];

  constructor(
    private readonly frame: Frame,
    readonly header: Draft<Pass>,
    index: number,
  ) {
    this.resolved = resolvePass(header, index, frame.flags);
    this.resolved.source = this.uses;
  }

  /** Attachments must be offered before what samples them. */
  offer(declared: Draft<Use>): ResolvedUse | undefined {
    const use = resolveUse(declared, this.resolved, this.frame.resourcesByName);
    if (faultOfUse(use) || !this.frame.contents.allows(use)) return undefined;
    if (!this.uses.every((other) => this.canJoin(use, other))) return undefined;
    if (this.uses.some((other) => usesOverlap(use, other) && isFeedback(other, use))) {
      if (!this.frame.dice.has("feedback")) return undefined;
      Object.assign(declared, { stages: ["fragment"], feedback: true });
    }
    this.uses.push(use);
    this.declaredUses.push(declared);
    return use;
  }

  private canJoin(use: ResolvedUse, other: ResolvedUse): boolean {
    if (fillsFramebuffer(use.usage) && fillsFramebuffer(other.usage) && !sameFramebuffer(use, other)) return false;
    if (faultOfAttachments(use, other)) return false;
    if (!usesOverlap(use, other)) return true;
    return this.frame.dice.has("repeated-uses") && !faultOfPair(use, other);
  }
}
