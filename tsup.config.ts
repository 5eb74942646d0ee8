// `prepare` builds for `npm ci` and for an install from git. `npx passgraph` in a clone runs it too, and is let off.
import { defineConfig, type Options } from "tsup";

const shared: Options = { target: "node20", removeNodeProtocol: false, silent: true };

export default defineConfig([
  {
    ...shared,
    entry: { index: "src/index.ts", testing: "src/testing/index.ts" },
    format: "esm",
    splitting: true,
    dts: true,
    clean: ["!cli.cjs"],
  },
  // One CommonJS file starts sooner than the thirty chunks that a command needs. What stands behind an import()
  // is still evaluated, and its packages loaded, only when a command reaches it.
  { ...shared, entry: { cli: "src/cli/bin.ts" }, format: "cjs", splitting: false },
]);
