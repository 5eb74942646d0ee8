// `prepare` builds for `npm ci` and for an install from git. `npx passgraph` in a clone runs it too, and is let off.
import { spawnSync } from "node:child_process";
import { defineConfig, type Options } from "tsup";

// Minifying the syntax alone inlines constants, and leaves names and lines readable.
const shared: Options = { target: "node20", minifySyntax: true, removeNodeProtocol: false, silent: true };

async function writeCodeCache(): Promise<void> {
  const env = { ...process.env, PASSGRAPH_WRITE_CODE_CACHE: "1" };
  spawnSync(process.execPath, ["dist/cli.cjs", "compile", "examples/deferred.json"], { env });
}

export default defineConfig([
  {
    ...shared,
    entry: { index: "src/index.ts", testing: "src/testing/index.ts" },
    format: "esm",
    splitting: true,
    dts: true,
    clean: ["!cli.cjs", "!cli-main.cjs"],
  },
  // One CommonJS file starts sooner than the thirty chunks that a command needs. What stands behind an import()
  // is still evaluated, and its packages loaded, only when a command reaches it.
  {
    ...shared,
    entry: { cli: "src/cli/launch.ts", "cli-main": "src/cli/bin.ts" },
    format: "cjs",
    splitting: false,
    minifyWhitespace: true,
    // Tagged templates keep their raw text. Without them the file is ASCII, which Node reads far faster.
    esbuildOptions: (options) => Object.assign(options, { supported: { "template-literal": false } }),
    onSuccess: writeCodeCache,
  },
]);
