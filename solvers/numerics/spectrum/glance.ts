import { columnList } from "../../../kernels/block.ts";
import type { LinearAlgebra } from "../../../kernels/dense/algebra.ts";
import { Random } from "../../../kernels/random.ts";
import type { CsrMatrix } from "../../../matrix/csr.ts";
import type { Operator } from "../operator.ts";
import { type ExtremeRitz, extremeRitz, type Recurrence, runToExtremes } from "./bounds.ts";

/** Lanczos steps that bring a norm within a few per cent. */
const STEPS = 16;
/** Apart from the methods' own random numbers. */
const STREAM = 0x6e6f726d;

/** A rough view of the spectrum of an operator. */
export function glanceAt(algebra: LinearAlgebra, operator: Operator, seed: number): Promise<ExtremeRitz> {
  return extremeRitz({ algebra, operator, random: new Random(seed, STREAM) }, () => true, STEPS);
}

/** The same for DAD, with a diagonal D or none. For so few products, a layout for the kernels would cost more than it saves. */
export async function glanceAtStored(
  algebra: LinearAlgebra,
  matrix: CsrMatrix,
  seed: number,
  diagonal?: Float64Array,
): Promise<ExtremeRitz> {
  const { dense, multiplyCsr } = algebra.kernels;
  // Apart, since the pool would hold on to these pages through the peak of a large solve.
  const room = algebra.allocate(matrix.size, 4, true);
  let [previous, current, next, scaled] = columnList(room);
  const scale = (x: Float64Array, y: Float64Array): Float64Array => {
    if (diagonal) dense.scaleRows(diagonal, { ...room, columns: 1, data: x }, { ...room, columns: 1, data: y });
    return diagonal ? y : x;
  };
  new Random(seed, STREAM).fillUniform(current);
  let beta = algebra.norm(current);
  const step: Recurrence = () => {
    dense.axpby(0, current, 1 / beta, current);
    multiplyCsr(matrix, scale(current, scaled), next);
    dense.axpby(-beta, previous, 1, scale(next, next));
    const alpha = dense.dot(current, next);
    dense.axpby(-alpha, current, 1, next);
    [previous, current, next, beta] = [current, next, previous, algebra.norm(next)];
    return [alpha, beta];
  };
  const ritz = await runToExtremes(algebra, step, () => true, STEPS);
  algebra.release(room);
  return ritz;
}
