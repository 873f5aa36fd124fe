import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { loadMatrix } from "../../datasets/load.ts";
import { InputError } from "../../runtime/errors.ts";
import { fixture, inChunks, readDense, refusal, SAMPLE, temporaryFolder, toDense } from "./support.ts";

it.each([
  "csr.npz",
  "csc.npz",
  "coo.npz",
  "dia.npz",
  "bsr.npz",
  "float32-int64-stored.npz",
  "dense-big-endian.npy",
  "sparse.mat",
  "problem.mat",
  "dense.mat",
  "matrix-market.zip",
])("reads %s as a stream, and as a file of any name", async (name) => {
  const warnings: string[] = [];
  expect(await readDense(inChunks(fixture(name), 50), warnings)).toEqual(SAMPLE);
  expect(warnings).toEqual([]);
  const path = join(temporaryFolder(), "misnamed.mtx");
  writeFileSync(path, fixture(name));
  expect(toDense((await loadMatrix(path)).matrix)).toEqual(SAMPLE);
});

it("reads a logical matrix", async () => {
  expect(await readDense(fixture("logical.mat"))).toEqual(SAMPLE.map((row) => row.map((value) => Number(value !== 0))));
});

it("reads a big-endian MAT-file with spare room and MATLAB's logical bytes tagged as doubles", async () => {
  const words = (...values: number[]) => Buffer.from(Uint32Array.from(values).buffer).swap32();
  const body = Buffer.concat([
    words(6, 8, 0x205, 4),
    words(5, 8, 2, 2),
    words(0x10001, 0x47000000),
    words(5, 16, 1, 0, 99, 99),
    words(5, 12, 0, 1, 2, 0),
    words(0x20009, 0x01010000),
  ]);
  const header = Buffer.from(`${"MATLAB 5.0 MAT-file".padEnd(124)}\x01\x00MI`, "latin1");
  expect((await readDense(Buffer.concat([header, words(14, body.length), body]))).flat()).toEqual([0, 1, 1, 0]);
});

it("says which of several variables it reads", async () => {
  const warnings: string[] = [];
  expect(await readDense(fixture("two-with-A.mat"), warnings)).toEqual(SAMPLE);
  expect(warnings).toEqual([
    'file: Reading the variable "A", not "M". If one is a mass matrix, add --mass file.mat:NAME.',
  ]);
});

it.each([
  ["two.mat", /several matrices \("K", "M"\)/],
  ["complex.mat", /complex symmetric/],
  ["complex.npz", /complex symmetric/],
  ["rectangular.mat", /3 × 4, not square/],
  ["rectangular.npz", /3 × 4, not square/],
  ["unsymmetric.mat", /entry \(2, 1\) is -1.5 but entry \(1, 2\) is 7/],
  ["unsymmetric-csc.npz", /entry \(1, 0\) is -1.5 but entry \(0, 1\) is 7, counting from 0/],
])("refuses %s", async (name, message) => {
  expect(await refusal(fixture(name))).toMatch(message);
});

it("refuses a cut .mat of version 7.3, and tells how to avoid that version", async () => {
  const header = Buffer.from(`${"MATLAB 7.3 MAT-file".padEnd(124)}\x00\x02IM${"\0".repeat(384)}\x89HDF`, "latin1");
  expect(await refusal(header)).toMatch(/7\.3.*'-v7'/);
});

it.each(["csr.npz", "problem.mat", "dense-big-endian.npy"])("refuses %s cut anywhere", async (name) => {
  const bytes = fixture(name);
  for (let length = 130; length < bytes.length; length += 7) {
    expect(await refusal(bytes.subarray(0, length))).toMatch(/cut short/);
  }
});

it.each(["float32-int64-stored.npz", "problem.mat"])("never misreads %s with a damaged byte", async (name) => {
  const bytes = fixture(name);
  for (let k = 0; k < bytes.length; k += 5) {
    const damaged = Buffer.from(bytes);
    damaged[k] ^= 0x55;
    const outcome = await readDense(damaged).catch((error) => error);
    if (!(outcome instanceof InputError)) expect(outcome, `byte ${k}`).toEqual(SAMPLE);
  }
});
