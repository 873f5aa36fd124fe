import { expect, test } from "vitest";
import { solve } from "../../index.ts";
import { columnList, fromColumns, rowRange } from "../../kernels/block.ts";
import { Random } from "../../kernels/random.ts";
import { CARE } from "../../solvers/methods/shift-invert/care.ts";
import { moveShift } from "../../solvers/methods/shift-invert/recycle.ts";
import { solveAndJudge } from "../support/judge.ts";
import { distance, portable, toMatrix } from "../support/kernels.ts";
import { bar, rotatedPencil } from "../support/known-pencils.ts";
import {
  diagonal,
  type Entry,
  entriesOf,
  evenly,
  generated,
  range,
  repeat,
  symmetric,
} from "../support/known-spectra.ts";
import { storedCase } from "../support/stored-cases.ts";

const method = "shift-invert";
const random = new Random(7);
const scattered = range(3000).map(() => 2 * random.uniform() - 1);

test("a Lanczos decomposition stays one at another shift", async () => {
  // For B = diag(Θ, d) + the coupling, and U = I, the relation B·V = U·[Θ; C] is exact.
  const [thetas, delta] = [[3, 1.5, -0.7, 0.4], 0.45];
  const coupling = fromColumns(2, [
    [1e-9, 0],
    [0.01, -0.02],
    [0.3, 0.1],
    [0.2, 0.5],
  ]);
  const rows = [
    ...thetas.map((theta, i) => [...thetas.map((_, j) => (i === j ? theta : 0)), ...columnList(coupling)[i]]),
    ...[0, 1].map((i) => [...columnList(coupling).map((entries) => entries[i]), i ? 0 : 0.9, i ? -0.2 : 0]),
  ];
  const old = toMatrix(fromColumns(6, rows));
  const { rotation, projected } = await moveShift(portable, thetas, coupling, delta);
  const [q, h] = [toMatrix(rotation), toMatrix(projected)];
  // The new B is (I − δB)⁻¹B.
  const image = q.mmul(h);
  const expected = old.mmul(q.subMatrix(0, 5, 0, 3));
  expect(distance(image.clone().sub(old.mmul(image).mul(delta)), expected)).toBeLessThan(1e-14);
  const top = toMatrix(rowRange(projected, 0, 4));
  expect(distance(top, top.transpose())).toBeLessThan(1e-14);
});

test.each([[[-0.2, 0.1]], [{ lowest: 400 }]])("each shift goes on from the last for %j", async (selection) => {
  const pencil = rotatedPencil(
    scattered,
    scattered.map((_, i) => 1 + 0.5 * Math.sin(i)),
  );
  const { work, eigenvalues, history } = await solveAndJudge(pencil, selection, { method }, 2e-14);
  expect(history.length).toBeGreaterThan(3);
  // Fresh starts take more than five.
  expect(work.solves / eigenvalues.length).toBeLessThan(4);
});

test("a few dozen nearest values are not split among shifts", async () => {
  const selection = { nearest: 1.01, count: 60 };
  const { work } = await solveAndJudge(generated("laplacian2d:60"), selection, { method, threads: 1 });
  // With a shift more on each side, it takes 14.
  expect(work.solves / selection.count).toBeLessThan(8);
});

test("a cluster and a much repeated value in the way of the shifts are found whole", async () => {
  const crowded = diagonal([...scattered, ...repeat(30, -0.1), ...evenly(70, 0.02, 0.02 + 1e-9)]);
  await solveAndJudge(crowded, [-0.2, 0.1], { method });
});

test("the lowest modes of a large membrane fit a basis that restarts", async () => {
  // Linear elements on a rectangle have the sums of the eigenvalues of its two sides.
  const [across, along] = [250, 203].map((size) => bar(repeat(size, 1), repeat(size, 1)));
  const product = (first, second) =>
    entriesOf(first).flatMap(([i, j, x]) =>
      entriesOf(second).map(([k, l, y]): Entry => [i * second.size + k, j * second.size + l, x * y]),
    );
  const assemble = (entries) =>
    symmetric(
      across.matrix.size * along.matrix.size,
      entries.filter(([i, j]) => j <= i),
    );
  const membrane = {
    matrix: assemble([...product(across.matrix, along.mass), ...product(across.mass, along.matrix)]),
    mass: assemble(product(across.mass, along.mass)),
    spectrum: across.spectrum.flatMap((x) => along.spectrum.map((y) => x + y)).sort((a, b) => a - b),
  };
  const { parameters } = await solveAndJudge(membrane, { lowest: 30 }, { method, threads: 2 }, 2e-14);
  expect(parameters.subspace).toBeLessThan(100);
});

/** For each row of settings, a problem that the rows above it do not solve. */
const NEEDING = {
  quick: () => ({ known: generated("laplacian2d:40"), selection: [1, 1.5], options: {} }),
  thorough: () => storedCase("small-pair-residual"),
  // Every entry is random, so the factor's entries grow, and a plain solve misses this tolerance.
  refined: () => ({
    known: {
      matrix: symmetric(
        900,
        range(900).flatMap((i) => range(i + 1).map((j): Entry => [i, j, random.uniform() - 0.5])),
      ),
    },
    selection: { nearest: 0, count: 20 },
    options: { tolerance: 1e-13 },
  }),
};

test.each(CARE.map(({ name }) => name))("a search that needs the %s settings ends with them", async (name) => {
  const { known, selection, options } = NEEDING[name]();
  const { status, history } = await solve(known.matrix, selection, {
    ...options,
    mass: known.mass,
    method,
    threads: 1,
  });
  expect([status, history[0].care, history.at(-1)?.care]).toEqual(["converged", "quick", name]);
});

test("sizes that it cannot keep to are told of", async () => {
  const { matrix } = generated("laplacian2d:40");
  const warningsFor = async (options) => (await solve(matrix, [1, 1.5], { method, ...options })).warnings;
  expect(await warningsFor({ subspace: 400 })).toEqual([]);
  expect(await warningsFor({ subspace: 40, adaptive: false })).toEqual([
    expect.stringMatching(/no run of fixed size/),
    expect.stringMatching(/subspace of 40 is too small/),
  ]);
});
