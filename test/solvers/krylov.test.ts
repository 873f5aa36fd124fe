import { expect, test } from "vitest";
import { column, columnList, copyInto, identity } from "../../kernels/block.ts";
import { KrylovBasis } from "../../solvers/numerics/krylov/basis.ts";
import { gaussianBlock } from "../../solvers/numerics/random-block.ts";
import { WHOLE_LINE } from "../../solvers/problem/selection.ts";
import { withReduced } from "../../solvers/reductions/reduce.ts";
import { distance, toMatrix } from "../support/kernels.ts";
import { diagonal, evenly } from "../support/known-spectra.ts";

const SIZE = 600;
const inverses = evenly(SIZE, -1, 1.3).map((value) => 1 / value);

test.each([
  ["an exact operator", inverses, () => 0],
  ["one whose rank ends in the middle of a block", inverses.map((value, i) => (i >= SIZE - 45 ? value : 0)), () => 0],
  // The drift then takes a waiting block by surprise, whichever step that is.
  ["one with a sudden error", inverses, (step) => (step === 10 ? 1e-4 : 0)],
  ["one with that error a step later", inverses, (step) => (step === 11 ? 1e-4 : 0)],
])("block Lanczos keeps its basis orthonormal for %s", async (_, values, errorAt) => {
  await withReduced(diagonal(evenly(SIZE, 1, 2)).matrix, WHOLE_LINE, {}, async (context) => {
    let step = 0;
    const apply = async (x, y) => {
      const error = errorAt(step++);
      for (const [j, image] of columnList(y).entries())
        image.set(column(x, j).map((entry, i) => values[i] * entry + error * context.random.uniform()));
    };
    const basis = new KrylovBasis(
      context,
      { locked: context.algebra.allocate(SIZE, 0), apply },
      { blockSize: 8, subspace: 160 },
    );
    await basis.begin(async (block) => copyInto(block, gaussianBlock(context, 8)));
    while (!basis.isFull) await basis.extend();
    const ritz = await basis.ritz("all");
    const vectors = toMatrix(await basis.extract(ritz, [...ritz.values.keys()]));
    expect(distance(vectors.transpose().mmul(vectors), toMatrix(identity(160)))).toBeLessThan(1e-13);
    expect(ritz.values[0] / Math.max(...values)).toBeCloseTo(1, 6);
  });
});
