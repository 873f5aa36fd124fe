import { defineConfig } from "vitest/config";

/** These need Slurm or the npm registry, and run only as `vitest run --mode <name>`. */
const SEPARATE_SUITES = ["slurm", "install"];

export default defineConfig(({ mode }) => {
  const separate = SEPARATE_SUITES.includes(mode);
  return {
    test: {
      include: [separate ? `test/${mode}/**/*.test.ts` : "test/**/*.test.ts"],
      exclude: separate ? [] : SEPARATE_SUITES.map((suite) => `test/${suite}/**`),
      testTimeout: separate ? 600_000 : 120_000,
      hookTimeout: separate ? 600_000 : 120_000,
      env: { CJSS_OFFLINE: "1" },
    },
  };
});
