import { afterEach, expect, it, vi } from "vitest";
import { checkCapacity } from "../../matrix/limits.ts";
import { runAbortably } from "../../runtime/steps.ts";
import { didYouMean } from "../../runtime/suggest.ts";

afterEach(() => vi.restoreAllMocks());

it("suggests only what is near", () => {
  const methods = ["cj", "contour", "lanczos", "auto"];
  expect(didYouMean("lancosz", methods)).toBe(' Did you mean "lanczos"?');
  expect(didYouMean("CJ", methods)).toBe(' Did you mean "cj"?');
  expect(["arnoldi", "xy", ""].map((word) => didYouMean(word, methods))).toEqual(["", "", ""]);
});

it("refuses a matrix that does not fit in the memory allowed", () => {
  vi.spyOn(process, "constrainedMemory").mockReturnValue(1e9);
  expect(() => checkCapacity(1e6, 1e8)).toThrow(/needs about 1.2 GB of memory, and 0.\d GB is free/);
});

it("lets an abort in between the steps of a long computation", async () => {
  function* endless() {
    for (;;) yield;
  }
  const controller = new AbortController();
  setImmediate(() => controller.abort("stop"));
  await expect(runAbortably(endless(), controller.signal)).rejects.toBe("stop");
});
