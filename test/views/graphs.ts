// Graphs for the tests of the views, here and in test/browser.
import { resolveDevice } from "../../src/device/resolve.ts";
import { emitHtml } from "../../src/emit/html/page.ts";
import { emulatePlan } from "../../src/emulator/emulate.ts";
import { resolveGraph } from "../../src/graph/resolve.ts";
import { compileWithReasons } from "../../src/passes/compile.ts";

/** The arguments of every emitter. */
export function compiled(graph, options = {}) {
  const { plan, reasons } = compileWithReasons(graph, options);
  return [resolveGraph(graph), plan, resolveDevice(options.device), reasons] as const;
}

export function pageOf(graph, options = {}) {
  const [resolved, plan, device, reasons] = compiled(graph, options);
  return emitHtml(resolved, plan, device, reasons, emulatePlan(resolved, plan, device));
}

const image = (format, more = {}) => ({ type: "image", format, size: [256, 256], ...more });
const screen = image("B8G8R8A8_UNORM", { lifetime: "swapchain" });

/** Two queues, a subresource that is drawn on its own, an optional pass and two culled ones. */
export const shadowed = {
  version: 1,
  name: "shadowed",
  resources: {
    shadow: image("D32_SFLOAT", { layers: 4, lifetime: "persistent" }),
    lights: { type: "buffer", size: 65536 },
    overdraw: image("R8_UNORM"),
    heatmap: image("R8G8B8A8_UNORM"),
    screen,
  },
  // biome-ignore format: one pass a line
  passes: [
    { name: "far cascade", kind: "graphics", when: "refreshFar", cost: 100, uses: [{ resource: "shadow", as: "depth-stencil-attachment", layer: 3, load: "clear" }] },
    { name: "cull lights", kind: "compute", queue: "compute", cost: 250, uses: [{ resource: "lights", as: "storage-write" }] },
    { name: "count overdraw", kind: "graphics", uses: [{ resource: "overdraw", as: "color-attachment" }] },
    { name: "colour overdraw", kind: "compute", uses: [{ resource: "overdraw", as: "sampled" }, { resource: "heatmap", as: "storage-write" }] },
    { name: "shade", kind: "graphics", cost: 500, uses: [
      { resource: "shadow", as: "sampled", stages: ["fragment"] },
      { resource: "lights", as: "storage-read", stages: ["fragment"] },
      { resource: "screen", as: "color-attachment", load: "clear" }] },
  ],
};

/** Each pass draws into an image of its own name, and samples the images of the passes that are `reach` before it. */
export function chain(names, reach = [1]) {
  const last = names.length - 1;
  return {
    version: 1,
    name: names[0],
    resources: Object.fromEntries(names.map((name, at) => [name, at === last ? screen : image("R16G16B16A16_SFLOAT")])),
    passes: names.map((name, at) => {
      const computes = at % 4 === 1 && at < last;
      const inputs = reach.filter((back) => back <= at).map((back) => ({ resource: names[at - back], as: "sampled" }));
      return {
        name,
        kind: computes ? "compute" : "graphics",
        queue: computes && at % 20 === 1 ? "compute" : "graphics",
        uses: [...inputs, { resource: name, as: computes ? "storage-write" : "color-attachment" }],
      };
    }),
  };
}

const AWKWARD_NAMES = [
  "</title></script><script>window.ran = true</script>",
  '"><img src="missing.png" onerror="window.ran = true">',
  "<!--<script>",
  "__proto__",
  "constructor",
  "it's \\N & &amp; \\",
  "`**bold**` $$x$$ #35; fa:fa-car",
  '%%{init: {"theme": "dark"}}%% end',
  "影の描画 🌒",
  "ظل",
];

/** Each with how it is shown. */
const UNPRINTABLE_NAMES = new Map([
  ["two\nlines", "two\\u000alines"],
  ["\u001b[31mred", "\\u001b[31mred"],
  ["\u202ereversed", "\\u202ereversed"],
]);

export const awkward = chain([...AWKWARD_NAMES, ...UNPRINTABLE_NAMES.keys()]);
export const SHOWN_NAMES = [...AWKWARD_NAMES, ...UNPRINTABLE_NAMES.values()];
