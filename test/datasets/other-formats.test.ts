import { Readable } from "node:stream";
import { fileURLToPath } from "node:url";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { ByteReader } from "../../datasets/stream/byte-reader.ts";
import { InputError, loadGeneralMatrix, loadMatrix } from "../../index.ts";
import { Random } from "../../kernels/random.ts";
import { formatPath, hasRealData } from "../support/shared-data.ts";
import { fixture, inChunks, read, readDense, refusal, SAMPLE, toDense } from "./support.ts";

const path = (name: string) => fileURLToPath(new URL(`fixtures/${name}`, import.meta.url));
const IMAGINARY = SAMPLE.map((row, i) => row.map((value, j) => Math.sign(i - j) * value + 0));
const parts = (matrix) => [toDense(matrix), toDense({ ...matrix, values: matrix.imaginary.map((x) => x + 0) })];
const entries = SAMPLE.flatMap((row, i) => row.flatMap((value, j) => (value ? [[i, j, value, IMAGINARY[i][j]]] : [])));
const listed = (keeps) =>
  entries
    .filter(([i, j]) => keeps(i, j))
    .map(([i, j, x, y]) => `${i + 1} ${j + 1} ${x} ${y}\n`)
    .join("");

function petsc(scalar: (value: number, imaginary: number) => Buffer, width = 4) {
  const integers = [
    1211216,
    4,
    4,
    entries.length,
    ...SAMPLE.map((row) => row.filter(Boolean).length),
    ...entries.map(([, j]) => j),
  ];
  const words = integers.map((value) => Buffer.from(value.toString(16).padStart(2 * width, "0"), "hex"));
  return Buffer.concat([...words, ...entries.map(([, , x, y]) => scalar(x, y))]);
}
const doubles = (...values) => Buffer.from(Float64Array.from(values).buffer).swap64();
const single = (value) => Buffer.from(Float32Array.of(value).buffer).swap32();

const harwellBoeing = (type, formats, values) =>
  `title\n3 1 1 1\n${type} 4 4 6 0\n${formats}\n 1 4 6 6 7\n 1 2 4 2 3 4\n${values.map((x) => ` ${x.toExponential(4).padStart(10, " ")}`).join("")}\n`;
const LOWER = entries.filter(([i, j]) => i <= j);

const HERMITIAN = {
  "an upper triangle": `%%MatrixMarket matrix coordinate complex hermitian\n4 4 6\n${listed((i, j) => i <= j)}`,
  "a general file": `%%MatrixMarket matrix coordinate complex general\n4 4 9\n${listed(() => true)}`,
  "an array": `%%MatrixMarket matrix array complex hermitian\n4 4\n${SAMPLE.flatMap((row, j) => row.slice(j).map((x, k) => `${x} ${IMAGINARY[j + k][j]}\n`)).join("")}`,
  "four columns": listed((i, j) => i >= j),
  "Harwell–Boeing": harwellBoeing(
    "CHA",
    "(5I2) (6I2) (12E11.4)",
    LOWER.flatMap(([, , x, y]) => [x, -y]),
  ),
  PETSc: petsc(doubles),
};

it.each(Object.entries(HERMITIAN))("reads a Hermitian matrix from %s", async (_, content) => {
  expect(parts(await read(content))).toEqual([SAMPLE, IMAGINARY]);
});

it.each(["hermitian-csc.npz", "hermitian.npy", "hermitian.mat:S", "hermitian.mat:D", "v73.mat:S", "v73.mat:D"])(
  "reads %s, and not its conjugate",
  async (name) => {
    expect(parts((await loadMatrix(path(name))).matrix)).toEqual([SAMPLE, IMAGINARY]);
  },
);

const REAL = {
  "coords.npz": fixture("coords.npz"),
  "plain.npz": fixture("plain.npz"),
  "v73.mat": fixture("v73.mat"),
  "PETSc doubles before a vector": Buffer.concat([
    petsc((x) => doubles(x)),
    Buffer.from("00127b4e00000001", "hex"),
    doubles(1),
  ]),
  "PETSc singles with long integers": petsc(single, 8),
  "formats with nX": harwellBoeing(
    "RSA",
    "(1X,5I1) (6(1X,I1)) (1P,6(1X,E10.4))",
    LOWER.map(([, , x]) => x),
  ),
};

it.each(Object.entries(REAL))("reads %s", async (_, content) => {
  expect(await readDense(content)).toEqual(SAMPLE);
});

it("finds the end of a PETSc file's values without joining them, which 4 GB of them would not allow", async () => {
  const peek = vi.spyOn(ByteReader.prototype, "peek");
  onTestFinished(() => peek.mockRestore());
  const size = 20_000;
  const integers = [1211216, size, size, size, ...Array(size).fill(1), ...Array(size).keys()];
  const file = Buffer.concat([Buffer.from(Int32Array.from(integers).buffer).swap32(), doubles(...Array(size).fill(2))]);
  expect((await read(inChunks(file, 1001))).values).toEqual(new Float64Array(size).fill(2));
  expect(Math.max(...peek.mock.calls.flat())).toBeLessThan(8 * size);
  expect(await refusal(file.subarray(0, -3))).toMatch(/cut short/);

  const chunk = Uint8Array.from({ length: 2 ** 20 }, (_, i) => i);
  const reader = new ByteReader(Readable.from(Array(5000).fill(chunk)));
  expect([...(await reader.lookAhead(2 ** 32 - 1, 3))]).toEqual([255, 0, 1]);
  expect([...(await reader.read(2))]).toEqual([0, 1]);
});

it.each(["rectangular.mat", "rectangular.npz", "v73.mat:R"])("reads %s in its own shape", async (name) => {
  const { matrix } = await loadGeneralMatrix(path(name));
  expect([matrix.shape, [...matrix.values]]).toEqual([[3, 4], SAMPLE.slice(0, 3).flat().filter(Boolean)]);
});

it.each(["bzip2", "LZMA"])("calls a zip with %s unsupported", async (method) => {
  expect(await refusal(fixture(`${method.toLowerCase()}.zip`))).toMatch(`compressed with ${method} are not supported`);
});

it("takes single-precision data that is symmetric to its own rounding, and no other", async () => {
  const pair = (x, y) => `%%MatrixMarket matrix coordinate real general\n2 2 2\n1 2 ${x}\n2 1 ${y}\n`;
  const warnings = [];
  await read(pair(Math.fround(0.1), Math.fround(0.1 + 1e-8)), warnings);
  expect(warnings).toEqual([expect.stringMatching(/single-precision rounding/)]);
  expect(await refusal(pair(0.1, 0.1 + 1e-8))).toMatch(/not symmetric/);
});

it.each([
  ...Object.entries({ ...HERMITIAN, ...REAL }),
  ["edges", "# c\n1 2\n2 30 1.5\n"],
  ["nodes", "1,1, 1,1, 2.5\n2,1, 1,1, 1e3\n"],
])("survives mutations of %s, with a matrix or a clear error", async (_, content) => {
  const random = new Random(Number(process.env.CJSS_TEST_SEED ?? 1));
  const below = (limit: number) => Math.floor(limit * random.uniform());
  for (let run = 0; run < 5 * Number(process.env.CJSS_TEST_RUNS ?? 12); run++) {
    const bytes = Buffer.from(content);
    for (let edits = 1 + below(4); edits > 0; edits--)
      bytes[below(bytes.length)] = [below(256), 0xff, 0x39, 0x20][below(4)];
    const outcome = await read(run % 5 ? bytes : bytes.subarray(0, below(bytes.length))).catch((error) => error);
    expect(outcome instanceof InputError || outcome.size < 1e8, `run ${run}: ${outcome.stack}`).toBe(true);
  }
  expect(process.resourceUsage().maxRSS).toBeLessThan(2e6);
});

describe.skipIf(!hasRealData)("files of other programs", () => {
  it.each([
    ["spd-real-int32-float64", 12, false],
    ["spd-real-int64-float32", 12, false],
    ["hpd-complex-int32-float64", 12, true],
    ["speaker107m.petsc", 107, false],
    ["ELSES_MATRIX_DIAB18h_A.mtx", 18, true],
    ["sparse-v73.mat:sparse_eye", 20, false],
    ["sparse-v73.mat:sparse_zeros", 20, false],
  ])("%s", async (name, size, isComplex) => {
    const { matrix } = await loadMatrix(formatPath(name));
    expect([matrix.size, "imaginary" in matrix]).toEqual([size, isComplex]);
  });
});
