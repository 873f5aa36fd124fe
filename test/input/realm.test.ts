import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { runInNewContext } from "node:vm";
import { describe, expect, it } from "vitest";
import * as library from "../../index.ts";
import { BACKENDS } from "../../kernels/types.ts";
import { closeTo, gridEigenvalues } from "../cli/run.ts";
import { SAMPLE, SAMPLE_TEXT, toDense } from "../datasets/support.ts";
import { bundled } from "../support/bundle.ts";

const LOWEST = closeTo(gridEigenvalues(30, 20, 0, 8).slice(0, 3));

describe("in a sandbox with its own errors and arrays, as Jest makes one", () => {
  const file = bundled("index.ts", "cjs");
  const module = { exports: {} };
  const ofNode = { process, Buffer, URL, TextDecoder, setImmediate };
  runInNewContext(readFileSync(file, "utf8"), { ...ofNode, module, require: createRequire(file) });
  const inside = module.exports;

  it("Node's errors are understood", async () => {
    expect((await inside.loadMatrix("laplacian3d:4")).matrix.size).toBe(64);
    await expect(inside.loadMatrix("./absent.mtx")).rejects.toThrow(/no such file/);
    await expect(inside.loadMatrix(`./${"long".repeat(100)}.mtx`)).rejects.toThrow(/Cannot read .*: name too long/);
  });

  it.each(BACKENDS)("%s solves a matrix from either realm", async (backend) => {
    for (const { generateMatrix } of [inside, library]) {
      const options = { backend, method: "shift-invert" };
      const result = await inside.solve(generateMatrix("laplacian2d:30x20"), { lowest: 3 }, options);
      expect([result.status, result.backend, [...result.eigenvalues]]).toEqual(["converged", backend, LOWEST]);
    }
  });

  it("bytes from outside are read", async () => {
    const bytes = new TextEncoder().encode(SAMPLE_TEXT);
    for (const given of [bytes.slice().buffer, Buffer.from(SAMPLE_TEXT), new Blob([bytes])]) {
      expect(toDense((await inside.readMatrix(given)).matrix)).toEqual(SAMPLE);
    }
  });

  it("an allocation that fails outside is explained", async () => {
    const operator = { size: 5, apply: () => new Float64Array(2 ** 52) };
    await expect(inside.solve(operator, { lowest: 1 })).rejects.toBeInstanceOf(inside.InputError);
  });
});
