import fc from "fast-check";
import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import type { Interval } from "../../index.ts";
import type { CsrMatrix } from "../../matrix/csr.ts";
import { METHODS, solveAndCheck } from "../support/expect-eigenpairs.ts";
import { type Entry, evenly, type Known, range, symmetric, toRows, withSpectrum } from "../support/known-spectra.ts";

/** Set these to search further than the suite does. */
const SETTINGS = { seed: Number(process.env.CJSS_TEST_SEED ?? 1), numRuns: Number(process.env.CJSS_TEST_RUNS ?? 12) };

function withDenseSpectrum(matrix: CsrMatrix) {
  const { realEigenvalues } = new EigenvalueDecomposition(new Matrix(toRows(matrix)), { assumeSymmetric: true });
  // A failure prints the spectrum alone; the seed brings back the matrix.
  const spectrum = realEigenvalues.toSorted((a, b) => a - b);
  return { matrix, spectrum, [fc.toStringMethod]: () => JSON.stringify(spectrum) };
}

const seeds = fc.integer({ min: 1, max: 1e6 });
const fractions = (min: number, max: number) => fc.integer({ min: 1000 * min, max: 1000 * max }).map((k) => k / 1000);
const distances = fc.constantFrom(0, 1e-11, 1e-9, 1e-6, 1e-3);

/** Up to 12 values, equal or close, that begin on an end or the middle of the interval, or beside it. */
const clusters = fc.record({
  anchor: fc.constantFrom(0, 0.5, 1),
  offset: distances,
  spacing: distances,
  side: fc.constantFrom(-1, 1),
  size: fc.integer({ min: 1, max: 12 }),
});

const clustered = fc
  .record({
    lower: fractions(-1.1, 1),
    width: fractions(0.01, 0.1),
    groups: fc.array(clusters, { minLength: 1, maxLength: 3 }),
    scale: fc.constantFrom(1, -1, 1e-7, 1e9),
    seed: seeds,
  })
  .map(({ lower, width, groups, scale, seed }) => {
    const planted = groups.flatMap(({ anchor, offset, spacing, side, size }) =>
      range(size).map((k) => lower + anchor * width + side * (offset + k * spacing)),
    );
    const values = [...evenly(260, -1, 1), ...planted].map((value) => scale * value);
    const [a, b] = [scale * lower, scale * (lower + width)].sort((x, y) => x - y);
    return { known: withDenseSpectrum(withSpectrum(values, seed).matrix), interval: [a, b] as const, seed };
  });

/** Small whole weights on few edges give many components, and with them eigenvalues that repeat exactly. */
const graphs = (smallest: number, largest: number) =>
  fc
    .integer({ min: smallest, max: largest })
    .chain((size) => {
      const vertex = fc.noBias(fc.nat(size - 1));
      const edge: fc.Arbitrary<Entry> = fc.tuple(vertex, vertex, fc.constantFrom(-1, 1, 1, 2));
      return fc.record({
        size: fc.constant(size),
        edges: fc.array(edge, { minLength: size >> 1, maxLength: 2 * size, size: "max" }),
        first: vertex,
        count: fc.nat(10),
        seed: seeds,
      });
    })
    .map(({ size, edges, first, count, seed }) => {
      const known = withDenseSpectrum(symmetric(size, edges));
      const [a, b] = [known.spectrum[first], known.spectrum[Math.min(size - 1, first + count)]];
      // Two copies of one eigenvalue differ only by the oracle's rounding.
      const interval = [a, b - a < 1e-12 ? a : b] as const;
      return { known, interval, seed };
    });

/** Checks every method on every problem drawn. Returns the share of the solves that reached the iteration. */
async function checkAllMethods(problems: fc.Arbitrary<{ known: Known; interval: Interval; seed: number }>) {
  const iterated: boolean[] = [];
  const property = fc.asyncProperty(problems, async ({ known, interval, seed }) => {
    for (const method of METHODS) {
      const result = await solveAndCheck(known, interval, { method, seed }).catch((cause) => {
        throw new Error(`The method ${method} failed.`, { cause });
      });
      iterated.push(result.method !== "dense");
    }
  });
  await fc.assert(property, { ...SETTINGS, endOnFailure: true });
  return iterated.filter(Boolean).length / iterated.length;
}

describe("every method agrees with a dense solver", () => {
  test("on clusters and repeats, on and near the ends", async () => {
    expect(await checkAllMethods(clustered)).toBeGreaterThan(1 / 3);
  });

  test("on small random graphs, with eigenvalues as the ends", async () => {
    await checkAllMethods(graphs(1, 40));
  });

  test("on larger ones", async () => {
    expect(await checkAllMethods(graphs(240, 300))).toBeGreaterThan(1 / 3);
  });
});
