import { defineConfig } from "tsup";

const library = { index: "src/index.ts", testing: "src/testing/index.ts" };

export default defineConfig({
  entry: { ...library, cli: "src/cli/bin.ts" },
  format: "esm",
  target: "node20",
  // What a command imports with import() becomes a chunk that only that command loads.
  splitting: true,
  dts: { entry: library },
  removeNodeProtocol: false,
  clean: true,
  silent: true,
});
