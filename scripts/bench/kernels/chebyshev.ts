import type { Precision } from "../../../kernels/types.ts";
import type { CsrMatrix } from "../../../matrix/csr.ts";
import { gaussianBlock, medianSeconds, type Rig, type Timing, withAlgebra } from "./timing.ts";

export interface Step {
  readonly name: string;
  /** The series that are summed as the recurrence runs. */
  readonly sums: number;
  readonly precision: Precision;
}

export const STEPS: readonly Step[] = [
  { name: "Chebyshev step, 1 sum", sums: 1, precision: "double" },
  { name: "Chebyshev step, 8 sums", sums: 8, precision: "double" },
  { name: "Chebyshev step, 1 sum, single precision", sums: 1, precision: "single" },
];

const DEGREE = 96;

/** The time for one step on one column, within a whole filter that includes loading the block. */
export function timeStep(
  rig: Rig,
  matrix: CsrMatrix,
  { name, sums, precision }: Step,
  setting: Pick<Timing, "threads" | "instructionSet">,
): Promise<Timing> {
  return withAlgebra(rig, setting, async (algebra) => {
    const sparse = algebra.kernels.sparse(matrix);
    const columns = precision === "single" ? 2 * sparse.width : sparse.width;
    const workspace = sparse.workspace(columns, 2 + sums, precision);
    const [start, series] = [gaussianBlock(algebra, matrix.size, columns), gaussianBlock(algebra, DEGREE + 1, sums)];
    const radius = gershgorinRadius(matrix);
    const seconds = await medianSeconds(rig, () => {
      workspace.load(0, start);
      workspace.chebyshevSums(1, DEGREE, 0, radius, series);
    });
    const timing = { kernel: name, ...setting, seconds: seconds / (DEGREE * columns) };
    // The limits are measured in double precision.
    if (precision === "single") return timing;
    const [n, entries] = [matrix.size, matrix.values.length];
    return { ...timing, flops: 2 * entries + 2 * n * (1 + sums), bytes: 8 * (entries + 2 * n) };
  });
}

/** With the spectrum mapped into [−1, 1], the recurrence neither overflows nor underflows. */
function gershgorinRadius({ size, rowPointers, values }: CsrMatrix): number {
  let radius = Number.MIN_VALUE;
  for (let row = 0; row < size; row++) {
    const entries = values.subarray(rowPointers[row], rowPointers[row + 1]);
    radius = Math.max(
      radius,
      entries.reduce((sum, value) => sum + Math.abs(value), 0),
    );
  }
  return radius;
}
