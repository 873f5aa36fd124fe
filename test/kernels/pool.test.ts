import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { solve } from "../../index.ts";
import { nativeKernels } from "../../kernels/native/kernels.ts";
import { addon } from "../support/kernels.ts";
import { generated } from "../support/known-spectra.ts";

describe.skipIf(!addon)("the native back end's memory", () => {
  test("gives zeros, and arrays that never overlap, in any order of taking and releasing", () => {
    const steps = fc.array(fc.record({ length: fc.constantFrom(9, 8193, 70_001, 1.5e6), releases: fc.nat(8) }), {
      minLength: 20,
    });
    const property = fc.property(steps, (all) => {
      const kernels = nativeKernels(addon, 1);
      const held: [Float64Array, number][] = [];
      for (const [i, { length, releases }] of all.entries()) {
        const array = kernels.allocate(length);
        expect([array.length, kernels.dense.dot(array, array)]).toEqual([length, 0]);
        held.push([array.fill(i + 1), i + 1]);
        for (const [old] of held.splice(releases, 1)) kernels.release(old);
      }
      for (const [array, value] of held) expect(kernels.dense.dot(array, array)).toBe(array.length * value ** 2);
      kernels.close();
    });
    fc.assert(property, { seed: 1, numRuns: 8 });
  });

  test("discards nothing outside the part that it is given", () => {
    const kernels = nativeKernels(addon, 1);
    const array = kernels.allocate(2e6).fill(1);
    kernels.discard(array.subarray(300_001, 1_500_001));
    for (const part of [array.subarray(0, 300_001), array.subarray(1_500_001)]) expect(part.includes(0)).toBe(false);
    kernels.close();
  });

  test.each(["shift-invert", "lanczos", "cj"])(
    "leaves a result of %s whole, and holding little else",
    async (method) => {
      const { eigenvectors } = await solve(generated("laplacian2d:40").matrix, [0, 0.2], { method });
      expect(eigenvectors.length).toBeGreaterThan(10);
      for (const vector of eigenvectors) {
        expect(Math.hypot(...vector)).toBeCloseTo(1, 12);
        expect(vector.buffer.byteLength).toBeLessThan(1e6);
      }
    },
  );
});
