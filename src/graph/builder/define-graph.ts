import { type Draft, freeze, produce } from "immer";
import { quote } from "../../input/input-error.ts";
import type { FormatName } from "../../vulkan/formats.ts";
import { fail } from "../fields.ts";
import type { AccelerationStructureResource, BufferResource, Graph, ImageResource, Pass, Resource } from "../types.ts";
import type { PassKind } from "../words.ts";
import {
  type BufferHandle,
  bufferHandle,
  type ClassOf,
  type ImageHandle,
  imageHandle,
  type Part,
  type StructureHandle,
  structureHandle,
} from "./handles.ts";
import type { PassUse } from "./use.ts";

/** Frozen graph data. */
export interface BuiltGraph extends Graph {
  /** A changed copy. It shares all that the recipe leaves alone. */
  edit(recipe: (draft: Draft<Graph>) => void): BuiltGraph;
}

export interface PassHandle {
  readonly name: string;
}

interface PassOptions extends Pick<Pass, "queue" | "when" | "keep" | "cost"> {
  readonly after?: readonly (PassHandle | string)[];
}

/** A `false` or `undefined` is left out, so that a use can stand behind a condition. */
type UseList<Kind extends PassKind> = readonly (PassUse<Kind> | false | undefined)[];

interface AddPass<Kind extends PassKind, Options = PassOptions> {
  (name: string, uses: UseList<Kind>): PassHandle;
  (name: string, options: Options, uses: UseList<Kind>): PassHandle;
}

export interface GraphBuilder {
  image<Format extends FormatName>(
    name: string,
    fields: Omit<ImageResource, "type" | "format"> & { readonly format: Format },
  ): ImageHandle<ClassOf<Format>>;
  buffer(name: string, fields: Omit<BufferResource, "type">): BufferHandle;
  accelerationStructure(name: string, fields?: Omit<AccelerationStructureResource, "type">): StructureHandle;

  readonly graphics: AddPass<"graphics">;
  readonly compute: AddPass<"compute">;
  readonly rayTracing: AddPass<"ray-tracing">;
  readonly accelerationBuild: AddPass<"acceleration-build">;
  readonly transfer: AddPass<"transfer">;
  readonly videoDecode: AddPass<"video-decode">;
  readonly videoEncode: AddPass<"video-encode">;
  readonly host: AddPass<"host", Omit<PassOptions, "queue">>;
}

/** Runs `build` once, and gives the resources and passes that it declared as a graph. */
export function defineGraph(name: string, build: (graph: GraphBuilder) => void): BuiltGraph {
  const resources = new Map<string, Resource>();
  const passes: Pass[] = [];
  let finished = false;

  // Copied, so that freezing the graph leaves the caller's own arrays alone.
  function declared<Data>(what: string, data: Data): Data {
    if (finished)
      fail([], `${quote(what)} comes too late: declare it before the function given to defineGraph returns.`);
    return structuredClone(data);
  }

  function addResource(resource: string, fields: Resource): Part {
    if (resources.has(resource)) fail(["resources", resource], "another resource has this name too.");
    resources.set(resource, declared(resource, fields));
    return { resource };
  }

  function passesOf<Kind extends PassKind>(kind: Kind): AddPass<Kind> {
    return (name: string, second: PassOptions | UseList<Kind>, third?: UseList<Kind>) => {
      const { after, ...options } = third ? (second as PassOptions) : ({} as PassOptions);
      const uses = (third ?? (second as UseList<Kind>)).filter((use) => use !== false && use !== undefined);
      const order = after && { after: after.map((other) => (typeof other === "string" ? other : other.name)) };
      passes.push(declared(name, { name, kind, ...options, ...order, uses }));
      return { name };
    };
  }

  build({
    image: (name, fields) => imageHandle(addResource(name, { type: "image", ...fields })),
    buffer: (name, fields) => bufferHandle(addResource(name, { type: "buffer", ...fields })),
    accelerationStructure: (name, fields) =>
      structureHandle(addResource(name, { type: "acceleration-structure", ...fields })),
    graphics: passesOf("graphics"),
    compute: passesOf("compute"),
    rayTracing: passesOf("ray-tracing"),
    accelerationBuild: passesOf("acceleration-build"),
    transfer: passesOf("transfer"),
    videoDecode: passesOf("video-decode"),
    videoEncode: passesOf("video-encode"),
    host: passesOf("host"),
  });
  finished = true;
  return editable({ version: 1, name, resources: Object.fromEntries(resources), passes });
}

function editable(data: Graph): BuiltGraph {
  const edit: BuiltGraph["edit"] = (recipe) => editable(produce(data, (draft) => void recipe(draft)));
  return Object.freeze(Object.defineProperty({ ...freeze(data, true) }, "edit", { value: edit })) as BuiltGraph;
}
