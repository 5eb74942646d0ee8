import type { Use } from "../types.ts";
import { USAGE_NAMES, type UsageName } from "../usages.ts";
import type { LoadWord, PassKind, ShaderStage } from "../words.ts";
import type { Handle, ImageClass } from "./handles.ts";

/** A use that passes of these kinds can make. */
export interface PassUse<Kinds extends PassKind> extends Use {
  /** Only in the type. */
  readonly fits?: (kind: Kinds) => void;
}

type Image<Class extends ImageClass = ImageClass> = Handle<"image"> & { readonly class?: Class };
type Buffer = Handle<"buffer">;
type Structure = Handle<"acceleration-structure">;
type Writable<Target> = Target & { readonly writable?: true };

type DepthStencil = "depth" | "stencil" | "depth-stencil";
type Renderable = Image<"color" | DepthStencil>;
type Picture = Image<"color" | "multi-planar">;
/** Storage on depth is legal, and `compile` warns that few devices have it. */
type Storable = Renderable | Buffer;

type ShadedKind = "graphics" | "compute" | "ray-tracing";
type KindWith<Stage extends ShaderStage> = [Stage] extends [never]
  ? ShadedKind
  : [Stage] extends ["compute"] | ["ray-tracing"]
    ? Stage & ShadedKind
    : "graphics";

/** A use by shaders. One stage may stand in place of the options. */
interface Shaded<Target, Options = unknown> {
  <Stage extends ShaderStage>(target: Target, stage: Stage): PassUse<KindWith<Stage>>;
  <Stage extends ShaderStage = never>(
    target: Target,
    options?: Options & { readonly stages?: readonly Stage[] },
  ): PassUse<KindWith<Stage>>;
}

type Read<Kinds extends PassKind, Target> = (target: Target) => PassUse<Kinds>;
type Write<Kinds extends PassKind, Target, Options = Discard> = (
  target: Writable<Target>,
  options?: Options,
) => PassUse<Kinds>;
/** The load operation may stand in place of the options. */
type Attachment<Target> = Write<"graphics", Target, LoadWord | Pick<Use, "load" | "discard">>;

type Discard = Pick<Use, "discard">;
type Storage = Pick<Use, "coherent" | "texel">;

/** One function for each `as` of the graph format. */
interface Uses {
  readonly sampled: Shaded<Image | Buffer, Pick<Use, "feedback">>;
  readonly uniform: Shaded<Buffer>;
  readonly storageRead: Shaded<Storable, Storage>;
  readonly storageWrite: Shaded<Writable<Storable>, Storage & Discard>;
  readonly storageReadWrite: Shaded<Writable<Storable>, Storage>;
  readonly inputAttachment: Read<"graphics", Renderable>;
  readonly trace: Shaded<Structure>;

  readonly vertex: Read<"graphics", Buffer>;
  readonly index: Read<"graphics", Buffer>;
  readonly indirect: Read<ShadedKind | "acceleration-build", Buffer>;
  readonly colorAttachment: Attachment<Image<"color">>;
  readonly depthStencilAttachment: Attachment<Image<DepthStencil>>;
  readonly depthStencilRead: Read<"graphics", Image<DepthStencil>>;
  readonly resolveAttachment: Write<"graphics", Renderable, { readonly resolves?: Renderable }>;
  readonly shadingRate: Read<"graphics", Image<"color">>;
  readonly densityMap: Read<"graphics", Image<"color">>;

  readonly copySrc: Read<"transfer", Image | Buffer>;
  readonly copyDst: Write<"transfer", Image | Buffer>;
  readonly blitSrc: Read<"transfer", Renderable | Image<"compressed">>;
  readonly blitDst: Write<"transfer", Renderable>;
  readonly resolveSrc: Read<"transfer", Renderable>;
  readonly resolveDst: Write<"transfer", Renderable>;
  readonly clear: Read<"transfer", Writable<Renderable | Buffer>>;

  readonly buildInput: Read<"acceleration-build", Buffer>;
  readonly buildSrc: Read<"acceleration-build", Structure>;
  readonly buildDst: Write<"acceleration-build", Structure>;
  readonly buildScratch: Read<"acceleration-build", Writable<Buffer>>;

  readonly hostRead: Read<"host", Image | Buffer>;
  readonly hostWrite: Write<"host", Image | Buffer>;

  readonly decodeSrc: Read<"video-decode", Buffer>;
  readonly decodeDst: Write<"video-decode", Picture>;
  readonly decodeDpb: Write<"video-decode", Picture>;
  readonly encodeSrc: Read<"video-encode", Picture>;
  readonly encodeDst: Write<"video-encode", Buffer>;
  readonly encodeDpb: Write<"video-encode", Picture>;
  readonly quantizationMap: Read<"video-encode", Image<"color">>;
}

type Options = string | (Omit<Partial<Use>, "resolves"> & { readonly resolves?: Handle });

function useOf(as: UsageName, { part }: Handle, options: Options = {}): object {
  const { resource, ...range } = part;
  if (typeof options === "string") {
    return { resource, as, ...range, ...(as.endsWith("-attachment") ? { load: options } : { stages: [options] }) };
  }
  const { resolves, ...others } = options;
  return { resource, as, ...range, ...others, ...(resolves && { resolves: resolves.part.resource }) };
}

const camelCase = (name: string): string => name.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());

/** Says how a pass uses a resource: `use.sampled(shadow, "fragment")`, `use.colorAttachment(screen, "clear")`. */
export const use = Object.freeze(
  Object.fromEntries(
    USAGE_NAMES.words.map((as) => [camelCase(as), (target: Handle, options?: Options) => useOf(as, target, options)]),
  ),
) as unknown as Uses;
