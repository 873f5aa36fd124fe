import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { cjss, scratch } from "./run.ts";

test("fetch prints the paths it has, and fails for a mistyped name without stopping", async () => {
  const folder = scratch();
  writeFileSync(join(folder, "mine.mtx"), "%%MatrixMarket matrix coordinate real symmetric\n1 1 1\n1 1 1\n");
  expect(await cjss("fetch benzine mine", { env: { CJSS_DATA_DIR: folder, CJSS_CACHE_DIR: folder } })).toMatchObject({
    status: 2,
    stdout: `${join(folder, "mine.mtx")}\n`,
    stderr: expect.stringMatching(/Did you mean "(PARSEC\/)?benzene"/),
  });
});
