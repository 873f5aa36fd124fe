import { expect, test } from "vitest";
import { InputError, solve } from "../../index.ts";
import { Instance } from "../../kernels/wasm/instance.ts";
import { wasmKernels } from "../../kernels/wasm/kernels.ts";
import { generated } from "../support/known-spectra.ts";

test("an array stays good when the memory grows, and a reused one is zero", () => {
  const kernels = wasmKernels();
  const early = kernels.allocate(1000).fill(2);
  const late = kernels.allocate(1e7).fill(3);
  expect(kernels.dense.dot(early, late.subarray(-1000))).toBe(6000);
  kernels.release(late);
  expect(kernels.allocate(2e7).some(Boolean)).toBe(false);
});

test("a problem that passes the memory is refused in words", () => {
  const kernels = wasmKernels(new Instance([256]));
  expect(() => kernels.allocate(3e6)).toThrow(InputError);
  expect(() => kernels.sparse(generated("laplacian2d:100").matrix).workspace(64, 9, "double")).toThrow(
    /0.02 GB of memory/,
  );
  expect(() => wasmKernels().allocate(3e8)).toThrow(/array above 2 GB/);
});

test("a result holds none of the module's memory", async () => {
  const { backend, eigenvectors } = await solve(generated("laplacian2d:30").matrix, { lowest: 3 }, { backend: "wasm" });
  expect([backend, eigenvectors[0].buffer.byteLength]).toEqual(["wasm", 8 * 900]);
});
