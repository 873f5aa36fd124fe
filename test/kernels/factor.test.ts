import fc from "fast-check";
import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { column, columnList } from "../../kernels/block.ts";
import { LinearAlgebra } from "../../kernels/dense/algebra.ts";
import { Analyser, analyseInOrder } from "../../kernels/factor/analyse.ts";
import { Ldl } from "../../kernels/factor/ldl.ts";
import { Random } from "../../kernels/random.ts";
import { mergedGraph } from "../../kernels/scalar/ordering/graph.ts";
import { unionPattern } from "../../kernels/scalar/rows.ts";
import { balance } from "../../kernels/scalar/scaling.ts";
import { type CsrMatrix, multiplyCsr } from "../../matrix/csr.ts";
import { elasticBlock } from "../../scripts/bench/solve/meshes.ts";
import { backends, compiled, natives, portable, randomBlock } from "../support/kernels.ts";
import {
  blockDiagonal,
  type Entry,
  entriesOf,
  generated,
  pathLaplacian,
  range,
  repeat,
  starLaplacian,
  symmetric,
  toRows,
} from "../support/known-spectra.ts";
import { runAtOnce } from "../support/steps.ts";

const SETTINGS = { seed: Number(process.env.CJSS_TEST_SEED ?? 1), numRuns: Number(process.env.CJSS_TEST_RUNS ?? 12) };
const RULE = { threshold: 0.1, tiny: 0, pairs: true, keeps: true };
const ORDERINGS = ["minimum degree", "nested dissection"] as const;

const analyse = (pattern, threads = 1, ordering?) => runAtOnce(new Analyser(pattern, threads, ordering).within());
const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
const times = (matrix: CsrMatrix, x: Float64Array, y = new Float64Array(x.length)) => multiplyCsr(matrix, x, y) ?? y;
const eigenvaluesOf = (matrix) =>
  new EigenvalueDecomposition(new Matrix(toRows(matrix)), { assumeSymmetric: true }).realEigenvalues;

function randomMatrix(size, density, diagonalShare, seed) {
  const random = new Random(seed);
  const [pick, value] = [() => Math.floor(size * random.uniform()), () => 2 * random.uniform() - 1];
  const edges = range(density * size).map((): Entry => [pick(), pick(), value()]);
  const diagonal = range(size).flatMap((i): Entry[] => (random.uniform() < diagonalShare ? [[i, i, value()]] : []));
  return symmetric(size, [...edges.filter(([i, j]) => i !== j), ...diagonal]);
}

/** DAD, which has the inertia of A. */
function graded(matrix: CsrMatrix, decades: number): CsrMatrix {
  const factor = (i) => 10 ** (decades * Math.sin(i * i));
  return { ...matrix, values: Float64Array.from(entriesOf(matrix), ([i, j, value]) => factor(i) * value * factor(j)) };
}

/** Returns the counts, and the largest backward error of a solve with the scaled matrix. */
async function factorAndSolve(algebra: LinearAlgebra, matrix: CsrMatrix, shift = 0, ordering?) {
  const ldl = new Ldl(algebra, analyse(matrix, algebra.kernels.threads, ordering), matrix);
  const scale = balance(matrix, new Float64Array(matrix.size).fill(1)).map(
    (d) => 1 / (Math.sqrt(d * d + Math.abs(shift)) || 1),
  );
  const counts = await ldl.factorise({ ...RULE, shift, scale });
  const [b, x] = [randomBlock(matrix.size, 19), randomBlock(matrix.size, 19)];
  ldl.sweep(
    "solve",
    scale.map(() => 1),
    b,
    scale,
    x,
  );
  ldl.close();
  const errors = columnList(x).map((solution, c) => {
    const residual = times(matrix, solution).map((y, i) => scale[i] * (y - shift * solution[i]) - column(b, c)[i]);
    return largest(residual) / largest(solution.map((entry, i) => entry / scale[i]));
  });
  return { ...counts, error: largest(errors) };
}

describe("against a dense oracle, on every back end", () => {
  const kinds = fc.record({
    size: fc.integer({ min: 1, max: 150 }),
    density: fc.constantFrom(1, 2, 4, 30),
    diagonalShare: fc.constantFrom(0, 0.5, 1),
    decades: fc.constantFrom(0, 15),
    copies: fc.constantFrom(1, 3),
    seed: fc.nat(),
  });

  test("indefinite, zero-diagonal, singular, badly scaled and disconnected matrices", async () => {
    const property = fc.asyncProperty(kinds, async ({ size, density, diagonalShare, decades, copies, seed }) => {
      const block = randomMatrix(size, density, diagonalShare, seed);
      const spectrum = eigenvaluesOf(block);
      const [negative, doubtful] = [(x) => x < -1e-9, (x) => Math.abs(x) <= 1e-9].map(
        (test) => copies * spectrum.filter(test).length,
      );
      const matrix = graded(blockDiagonal(repeat(copies, { matrix: block, spectrum })).matrix, decades);
      for (const [name, algebra] of backends) {
        const counts = await factorAndSolve(algebra, matrix);
        expect(counts.negative, name).toBeGreaterThanOrEqual(negative);
        expect(counts.negative + counts.zero, name).toBeLessThanOrEqual(negative + doubtful);
        expect(counts.dropped, name).toBe(0);
        if (doubtful === 0) expect(counts.error, name).toBeLessThan(1e-12);
      }
    });
    await fc.assert(property, { ...SETTINGS, numRuns: 4 * SETTINGS.numRuns, endOnFailure: true });
  });
});

describe.each(backends)("%s", (name, algebra) => {
  const cube = generated(name === "portable" ? "laplacian3d:7x8x9" : "laplacian3d:13x14x15");

  test.each(ORDERINGS)("counts a grid's eigenvalues below each shift, by %s", async (ordering) => {
    for (const shift of [-1, 0.7, 3.3, 6.0001, 11.5]) {
      const { negative, zero, error } = await factorAndSolve(algebra, cube.matrix, shift, ordering);
      expect([negative, zero]).toEqual([cube.spectrum.filter((value) => value < shift).length, 0]);
      expect(error).toBeLessThan(1e-12);
    }
  });

  test("delays pivots and pairs them where the whole diagonal is zero", async () => {
    const { matrix, spectrum } = generated("laplacian2d:30x22");
    const { negative, delayed, error } = await factorAndSolve(algebra, matrix, 4);
    expect([negative, delayed > 0]).toEqual([spectrum.length / 2, true]);
    expect(error).toBeLessThan(1e-12);
  });

  test("finds exact zeros, and orders a dense row last", async () => {
    const { negative, zero, entries } = await factorAndSolve(algebra, symmetric(40, [[3, 7, 1]]));
    expect([negative, zero, entries]).toEqual([1, 38, 41]);
    expect(await factorAndSolve(algebra, starLaplacian(3000).matrix, 0.5)).toMatchObject({ negative: 1, delayed: 0 });
  });

  test("multiplies by L and Lᵀ, inverts them, and keeps its factor through a count", async () => {
    const { matrix } = cube;
    const ones = new Float64Array(matrix.size).fill(1);
    const ldl = new Ldl(algebra, analyse(matrix, algebra.kernels.threads), matrix);
    await ldl.factorise({ ...RULE, shift: 0, scale: ones, pairs: false });
    await ldl.factorise({ ...RULE, shift: 5, scale: ones, keeps: false });
    const [x, y, pivots] = [randomBlock(matrix.size, 3), randomBlock(matrix.size, 3, 2), ldl.pivots()];
    const distanceTo = (expected) => largest(column(y, 2).map((entry, i) => entry - expected[i]));
    ldl.sweep("Lt", ones, x, pivots, y);
    ldl.sweep("L", ones, y, ones, y);
    expect(distanceTo(times(matrix, column(x, 2)))).toBeLessThan(1e-12);
    ldl.sweep(
      "inverse L",
      ones,
      y,
      pivots.map((d) => 1 / d),
      y,
    );
    ldl.sweep("inverse Lt", ones, y, ones, y);
    expect(distanceTo(column(x, 2))).toBeLessThan(1e-12);
    ldl.discard();
    expect(() => ldl.sweep("solve", ones, y, ones, y)).toThrow("no factor is kept");
  });

  test.each([0, 3])(
    "puts the mass between the halves of a definite factor, graded over %i decades",
    async (decades) => {
      // Without scaling, a graded matrix takes 2 × 2 and delayed pivots.
      const [matrix, mass] = [graded(cube.matrix, decades), graded(cube.matrix, -decades / 3)];
      const [ones, scale] = [1, 0.5].map((entry) => new Float64Array(matrix.size).fill(entry));
      const ldl = new Ldl(algebra, analyse(matrix, algebra.kernels.threads), matrix, mass);
      await ldl.factorise({ ...RULE, shift: 0, scale });
      await ldl.factorise({ ...RULE, shift: 1, scale: ones, keeps: false });
      const [x, y, z] = [1, 2, 3].map((seed) => randomBlock(matrix.size, 11, seed));
      const apart = () => largest(column(y, 10).map((entry, i) => entry - column(z, 10)[i])) / largest(column(z, 10));
      ldl.sweep("inverse G", ones, x, ones, y);
      ldl.sweep("inverse Gt", ones, y, ones, y);
      ldl.sweep("solve", ones, x, ones, z);
      expect(apart()).toBeLessThan(1e-13);
      ldl.sweep("inverse Gt", ones, x, scale, z);
      for (const vector of columnList(z)) vector.set(times(mass, vector));
      ldl.sweep("inverse G", scale, z, ones, z);
      ldl.sweep("mass by G", ones, x, ones, y);
      expect(apart()).toBeLessThan(1e-13);
    },
  );

  test("takes and gives rows in the order of elimination", async () => {
    const { matrix } = cube;
    const analysis = analyse(matrix, algebra.kernels.threads);
    const ldl = new Ldl(algebra, analysis, matrix);
    const scale = column(randomBlock(matrix.size, 1), 0);
    await ldl.factorise({ ...RULE, shift: 0, scale: new Float64Array(matrix.size).fill(1) });
    const byPlace = (block) =>
      portable.gather(
        matrix.size,
        columnList(block).map((x) => [...analysis.order].map((row) => x[row])),
      );
    const [x, expected, y] = [1, 2, 3].map((seed) => randomBlock(matrix.size, 11, seed));
    ldl.sweep("solve", scale, x, scale, expected);
    for (const placed of ["X", "Y", "both"] as const) {
      ldl.sweep("solve", scale, placed === "Y" ? x : byPlace(x), scale, y, placed);
      expect(column(y, 10), placed).toEqual(column(placed === "X" ? expected : byPlace(expected), 10));
    }
  });

  test("factorises a saddle point whose delayed pivots fill many blocks of the last front", async () => {
    const [rows, columns, random] = [420, 100, new Random(3)];
    const entries = range(4 * rows).map(
      (k): Entry => [k % rows, rows + Math.floor(columns * random.uniform()), random.uniform()],
    );
    const diagonal = range(rows + columns).map((i): Entry => [i, i, i < rows ? -1e-9 : 1e-9]);
    const { negative, delayed, error } = await factorAndSolve(
      algebra,
      symmetric(rows + columns, [...entries, ...diagonal]),
    );
    expect([negative, delayed > rows / 2]).toEqual([rows, true]);
    expect(error).toBeLessThan(1e-12);
  });

  test("shifts by a mass of another pattern", async () => {
    const [stiffness, path] = [randomMatrix(90, 2, 0.5, 5), pathLaplacian(90).matrix];
    const lower = (matrix, factor) =>
      entriesOf(matrix).flatMap(([i, j, value]): Entry[] => (j <= i ? [[i, j, factor * value]] : []));
    const ldl = new Ldl(algebra, analyse(unionPattern(stiffness, path)), stiffness, path);
    const { negative } = await ldl.factorise({ ...RULE, shift: 0.3, scale: new Float64Array(90).fill(1) });
    const shifted = symmetric(90, [...lower(stiffness, 1), ...lower(path, -0.3)]);
    expect(negative).toBe(eigenvaluesOf(shifted).filter((value) => value < 0).length);
  });

  test("reports its progress, stops for an abort, and can start again", async () => {
    const parts: number[] = [];
    const pause = async () => {
      if (parts.length === 2) throw new Error("Enough.");
    };
    const impatient = new LinearAlgebra({ ...algebra.kernels, flopsPerCall: 1e5 }, pause);
    const ldl = new Ldl(impatient, analyse(cube.matrix, algebra.kernels.threads), cube.matrix);
    const job = { ...RULE, shift: 13, scale: new Float64Array(cube.matrix.size).fill(1) };
    await expect(ldl.factorise(job, (done) => parts.push(done))).rejects.toThrow("Enough.");
    expect(parts.map((done) => done > 0 && done < 1)).toEqual([true, true]);
    expect((await ldl.factorise(job, (done) => parts.push(done))).negative).toBe(cube.matrix.size);
    expect(parts.slice(2)).toEqual(parts.slice(2).toSorted((a, b) => a - b));
  });
});

describe("the analysis", () => {
  test("predicts the entries and flops of a definite matrix exactly", async () => {
    const { matrix } = generated("laplacian2d:40x30");
    const { entries, flops } = await factorAndSolve(portable, matrix);
    expect(analyse(matrix)).toMatchObject({ entries, flops: expect.closeTo(flops, 3) });
  });

  test("keeps the fill of a mesh far below its band's, and dissects a large one", () => {
    expect(analyse(generated("laplacian2d:150").matrix).entries).toBeLessThan(150 ** 3 / 4);
    const { matrix } = generated("laplacian3d:28");
    const [degree, dissection] = ORDERINGS.map((ordering) => analyse(matrix, 1, ordering).flops);
    expect(dissection).toBeLessThan(0.85 * degree);
  });

  test("takes the rows of a node together though entries cancel, but not those of a scalar mesh", () => {
    const { matrix: stiffness } = elasticBlock(6, 5, 4);
    expect(mergedGraph(stiffness, 0).size).toBeLessThanOrEqual(stiffness.size / 3);
    for (const name of ["laplacian2d:30", "laplacian3d:12"]) {
      const { matrix } = generated(name);
      expect(mergedGraph(matrix, 0).size, name).toBe(matrix.size);
    }
  });

  test("gives up on a matrix that fills in, and goes on if more is allowed", () => {
    const analyser = new Analyser(randomMatrix(3000, 6, 1, 1), 1);
    expect(runAtOnce(analyser.within(1e7))).toBeUndefined();
    expect(runAtOnce(analyser.within(1e11))?.flops).toBeGreaterThan(1e8);
  });

  test.each([compiled[0], compiled.at(-1)])("that does not fit the matrix is refused on %s", async (_, algebra) => {
    const { matrix } = generated("laplacian2d:20");
    const ldl = new Ldl(algebra, analyse(pathLaplacian(400).matrix), matrix);
    await expect(ldl.factorise({ ...RULE, shift: 0, scale: new Float64Array(400).fill(1) })).rejects.toThrow(/not fit/);
    expect(() => new Ldl(algebra, { ...analyse(matrix), order: new Int32Array(400) }, matrix)).toThrow(/permutation/);
  });
});

describe("a large front at the top of the tree, whose sweeps the threads share", () => {
  // Three dense blocks of 200 rows, each joined to all of a last one of 803.
  const [size, top] = [1403, 600];
  const entries = range(size).flatMap((i) =>
    range(i + 1)
      .filter((j) => i >= top || Math.floor(i / 200) === Math.floor(j / 200))
      .map((j): Entry => [i, j, i === j ? 80 : Math.sin(i * j + i)]),
  );
  const matrix = symmetric(size, entries);
  const ones = new Float64Array(size).fill(1);

  test.each(natives.filter(([, { kernels }]) => kernels.threads > 1))("%s", async (_, algebra) => {
    const analysis = analyseInOrder(matrix, { order: Int32Array.from(range(size)) }, algebra.kernels.threads);
    expect(size - analysis.firstColumns[analysis.shares.at(-1)]).toBeGreaterThan(800);
    const ldl = new Ldl(algebra, analysis, matrix);
    await ldl.factorise({ ...RULE, shift: 0, scale: ones, pairs: false });
    const [x, y, solved] = [1, 2, 3].map((seed) => randomBlock(size, 11, seed));
    ldl.sweep("Lt", ones, x, ldl.pivots(), y);
    ldl.sweep("L", ones, y, ones, y);
    ldl.sweep("solve", ones, y, ones, solved);
    ldl.close();
    for (const [j, given] of columnList(x).entries()) {
      expect(largest(times(matrix, given).map((entry, i) => entry - column(y, j)[i]))).toBeLessThan(1e-11);
      expect(largest(column(solved, j).map((entry, i) => entry - given[i]))).toBeLessThan(1e-11);
    }
  });
});

test.each(natives.filter(([, { kernels }]) => kernels.threads > 1))(
  "%s: the factor is the same to the bit wherever the threads stop, and whoever is left alone",
  async (_, { kernels }) => {
    const matrix = blockDiagonal([generated("laplacian3d:24"), generated("laplacian3d:17")]).matrix;
    const analysis = analyse(matrix, kernels.threads);
    const job = { ...RULE, shift: 3.1, scale: new Float64Array(matrix.size).fill(1) };
    const pivots: Float64Array[] = [];
    for (const flopsPerCall of [1e12, 1e7, 1e5]) {
      const ldl = new Ldl(new LinearAlgebra({ ...kernels, flopsPerCall }, async () => {}), analysis, matrix);
      await ldl.factorise(job);
      pivots.push(ldl.pivots());
      ldl.close();
    }
    expect(pivots.map((each) => each.every((pivot, i) => pivot === pivots[0][i]))).toEqual([true, true, true]);
  },
);
