/** The kernels that are timed: the machine's limits, the Chebyshev step, and the dense work of a solve. */
import { type Block, columnList, copyInto } from "../../../kernels/block.ts";
import type { LinearAlgebra } from "../../../kernels/dense/algebra.ts";
import { householderQr } from "../../../kernels/dense/householder.ts";
import { symmetricEigen } from "../../../kernels/dense/symmetric-eigen.ts";
import type { KernelClasses } from "../../../kernels/native/classes.ts";
import { Random } from "../../../kernels/random.ts";
import type { Precision } from "../../../kernels/types.ts";
import type { CsrMatrix } from "../../../matrix/csr.ts";

export interface Case {
  readonly kernel: string;
  readonly work: () => unknown;
  /** Restores what the work destroys, outside the timing. */
  readonly beforeEach?: () => void;
  /** How often the work runs the kernel. The flops and the bytes read, from whichever cache, are for one time. */
  readonly times?: number;
  readonly flops?: number;
  readonly bytes?: number;
  /** What asks kernels.py for the same work. */
  readonly peer?: object;
}

export const PEAK = "multiply-adds in registers";
export const L2_READ = "read 384 kB (L2)";
export const STEP = "Chebyshev step, 1 sum";
export const EIGEN = "symmetric eigenproblem";

const DEGREE = 96;
const BASIS_COLUMNS = 352;

export function gaussianBlock(algebra: LinearAlgebra, rows: number, columns: number): Block {
  const [block, random] = [algebra.allocate(rows, columns), new Random(1)];
  for (const vector of columnList(block)) random.fillGaussian(vector);
  return block;
}

export function* limitCases({ kernels }: LinearAlgebra): Generator<Case> {
  const spin = (): number => (kernels.dense as InstanceType<KernelClasses["Dense"]>).spinMultiplyAdds(1e6);
  yield { kernel: PEAK, work: spin, flops: spin() };
  // Sizes that lie within those levels, and beyond the level before. `dot` runs on one thread.
  const reads = { [L2_READ]: 384e3, "read 8 MB (L3)": 8e6, "read 1 GB (memory)": 1e9 };
  for (const [kernel, bytes] of kernels.threads > 1 ? [] : Object.entries(reads)) {
    const [x, y] = [0, 1].map(() => kernels.allocate(bytes / 16).fill(1));
    yield { kernel, bytes, work: () => kernels.dense.dot(x, y) };
  }
}

/** One step on one column, within a whole filter that includes loading the block. */
export function* stepCases(algebra: LinearAlgebra, matrix: CsrMatrix): Generator<Case> {
  const [sparse, n, entries] = [algebra.kernels.sparse(matrix), matrix.size, matrix.values.length];
  // With the spectrum mapped into [−1, 1], the recurrence neither overflows nor underflows.
  const radius = algebra.norm(matrix.values) || 1;
  const steps: [string, number, Precision][] = [
    [STEP, 1, "double"],
    ["Chebyshev step, 8 sums", 8, "double"],
    [`${STEP}, single precision`, 1, "single"],
  ];
  for (const [kernel, sums, precision] of steps) {
    const columns = sparse.width * (precision === "single" ? 2 : 1);
    const workspace = sparse.workspace(columns, 2 + sums, precision);
    const [start, series] = [gaussianBlock(algebra, n, columns), gaussianBlock(algebra, DEGREE + 1, sums)];
    const work = (): void => {
      workspace.load(0, start);
      workspace.chebyshevSums(1, DEGREE, 0, radius, series);
    };
    // The limits are measured in double precision.
    const sizes = precision === "double" && { flops: 2 * entries + 2 * n * (1 + sums), bytes: 8 * (entries + 2 * n) };
    yield { kernel, work, times: DEGREE * columns, peer: { kernel: "product" }, ...sizes };
  }
}

export function* denseCases(algebra: LinearAlgebra, n: number): Generator<Case> {
  const basis = gaussianBlock(algebra, n, BASIS_COLUMNS);
  for (const columns of [16, BASIS_COLUMNS]) {
    const [tall, small] = [gaussianBlock(algebra, n, columns), gaussianBlock(algebra, BASIS_COLUMNS, columns)];
    const [shape, flops] = [`${n} × ${BASIS_COLUMNS} × ${columns}`, 2 * n * BASIS_COLUMNS * columns];
    yield { kernel: `QᵀW, ${shape}`, flops, work: async () => algebra.innerProducts(basis, tall) };
    yield { kernel: `Q·C, ${shape}`, flops, work: async () => algebra.multiplyAdd(1, basis, small, 0, tall) };
  }
  for (const [kernel, rows, columns] of [
    ["qr", n, Math.min(n, 176)],
    ["eigen", 352, 352],
    ["eigen", 800, 800],
  ] as const) {
    const [given, copy] = [gaussianBlock(algebra, rows, columns), algebra.allocate(rows, columns)];
    yield {
      kernel: kernel === "qr" ? `Householder QR with Q formed, ${rows} × ${columns}` : `${EIGEN}, order ${rows}`,
      work: async () => (kernel === "qr" ? householderQr : symmetricEigen)(algebra, copy),
      beforeEach: () => copyInto(copy, given),
      peer: { kernel, rows, columns },
    };
  }
}
