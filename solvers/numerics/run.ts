import { availableParallelism } from "node:os";
import { type Block, columnList } from "../../kernels/block.ts";
import { LinearAlgebra } from "../../kernels/dense/algebra.ts";
import { Random } from "../../kernels/random.ts";
import { openKernels } from "../../kernels/select.ts";
import { requireMemory } from "../../matrix/memory.ts";
import { pacer, runAbortably } from "../../matrix/steps.ts";
import { DEFAULTS, MOST_THREADS } from "../problem/defaults.ts";
import { type MatrixInput, prepareInput } from "../problem/input/index.ts";
import type { IterationRecord, Progress, RunOptions } from "../problem/types.ts";
import { Operator } from "./operator.ts";

/** Vectors that estimating the bounds and the count holds at once. */
const SURVEY_VECTORS = 48;

/** All the state of one call of the library, so that calls never share any. */
export interface Run {
  readonly algebra: LinearAlgebra;
  readonly operator: Operator;
  readonly random: Random;
  readonly history: IterationRecord[];
  readonly warnings: string[];
  warn(message: string): void;
  report(progress: Partial<Omit<Progress, "matvecs">>): void;
}

export async function withRun<T>(input: MatrixInput, options: RunOptions, task: (run: Run) => Promise<T>): Promise<T> {
  const { signal, onProgress, onWarning } = options;
  signal?.throwIfAborted();
  const warnings: string[] = [];
  const warn = (message: string): void => {
    if (warnings.includes(message)) return;
    warnings.push(message);
    onWarning?.(message);
  };
  const matrix = await runAbortably(prepareInput(input, warn), signal);
  requireMemory(8 * matrix.size * SURVEY_VECTORS, `A solve of order ${matrix.size}`);
  const kernels = openKernels(
    options.backend,
    options.threads ?? Math.min(availableParallelism(), MOST_THREADS),
    onWarning ?? process.emitWarning,
  );

  try {
    let progress: Omit<Progress, "matvecs"> = { stage: "bounds", converged: 0 };
    const report: Run["report"] = (change) => {
      progress = { ...progress, ...change };
      onProgress?.({ ...progress, matvecs: operator.matvecs });
    };
    const algebra = new LinearAlgebra(
      kernels,
      pacer(signal, () => report({})),
    );
    const operator = new Operator(algebra, matrix);
    const random = new Random(options.seed ?? DEFAULTS.seed);
    return await task({ algebra, operator, random, history: [], warnings, warn, report });
  } finally {
    kernels.close();
  }
}

export function gaussianBlock({ algebra, operator, random }: Run, columns: number): Block {
  const block = algebra.allocate(operator.size, columns);
  for (const vector of columnList(block)) random.fillGaussian(vector);
  return block;
}
