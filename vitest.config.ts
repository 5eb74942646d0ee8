import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const source = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

export default defineConfig({
  resolve: {
    alias: { "passgraph/testing": source("src/testing/index.ts"), passgraph: source("src/index.ts") },
  },
  test: {
    include: ["test/**/*.test.ts"],
    // These need system packages or the network, and have scripts of their own.
    exclude: ["test/vulkan/**", "test/browser/**", "test/package/**"],
    testTimeout: 120_000,
  },
});
