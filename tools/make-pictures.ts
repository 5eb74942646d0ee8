// Renders examples/picture.ts twice for the README: with its plan, and with one barrier deleted from it.
// npx tsx tools/make-pictures.ts

import { writeFileSync } from "node:fs";
import picture, { kernels } from "../examples/picture.ts";
import { resolveDevice } from "../src/device/resolve.ts";
import { encodePng } from "../src/emulator/png.ts";
import { runData } from "../src/emulator/run-data.ts";
import { resolveGraph } from "../src/graph/resolve.ts";
import { compile } from "../src/passes/compile.ts";
import { commandsIn } from "../src/plan/parts.ts";
import type { Plan } from "../src/plan/types.ts";

const device = resolveDevice("gcn3");

function render(plan: Plan, file: string): void {
  const options = { kernels, images: true, frames: 1, resolution: 960 };
  const { images, wrongReads } = runData(resolveGraph(picture), plan, device, options);
  const screen = images?.find(({ resource }) => resource === "screen");
  if (!screen) throw new Error("The frame drew nothing to the screen.");
  writeFileSync(new URL(`../docs/images/${file}`, import.meta.url), encodePng(screen));
  console.log(`docs/images/${file}: ${wrongReads[0]?.message ?? "every read was right."}`);
}

/** The barrier that takes the G-buffer's normals from the ROPs to the lighting shader. */
function withoutBarrier(plan: Plan): Plan {
  const broken = structuredClone(plan);
  for (const command of commandsIn(broken.submissions)) {
    if (command.op !== "barrier") continue;
    command.images = command.images.filter(
      ({ resource, newLayout }) => resource !== "normal" || newLayout !== "SHADER_READ_ONLY_OPTIMAL",
    );
  }
  return broken;
}

const plan = compile(picture, { device });
render(plan, "picture.png");
render(withoutBarrier(plan), "picture-broken.png");
