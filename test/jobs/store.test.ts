import { expect, it } from "vitest";
import { keyOf } from "../../jobs/store.ts";

it("names a result as every release has, so that old checkpoints are found", () => {
  expect(keyOf("slice", { interval: [0, 1], index: 1 })).toBe("slice-0550e5fd53ca516722b52ddc");
});
