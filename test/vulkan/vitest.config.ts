import { defineConfig, mergeConfig } from "vitest/config";
import base from "../../vitest.config.ts";

export default mergeConfig(
  { resolve: base.resolve },
  defineConfig({
    test: {
      include: ["test/vulkan/**/*.test.ts"],
      globalSetup: "test/vulkan/global-setup.ts",
      // Each file already uses every core.
      fileParallelism: false,
      testTimeout: 1_800_000,
      hookTimeout: 1_800_000,
    },
  }),
);
