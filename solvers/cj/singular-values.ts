import { columnList } from "../../kernels/block.ts";
import { householderQr } from "../../kernels/dense/householder.ts";
import type { MatrixInput } from "../input/index.ts";
import { resolveSettings } from "../options.ts";
import { withRun } from "../run.ts";
import { withSpectrum } from "../spectrum/bounds.ts";
import { startBlock } from "../start-block.ts";
import { locateTarget } from "../target.ts";
import type { Interval, SolveOptions } from "../types.ts";
import { designFilter, momentSeries } from "./design.ts";

/** The singular values of the first moment block S, descending. A Gram matrix would lose all below √ε. */
export async function momentSingularValues(
  matrix: MatrixInput,
  interval: Interval,
  options: SolveOptions,
): Promise<number[]> {
  const { Matrix, SingularValueDecomposition } = await import("ml-matrix");
  const settings = resolveSettings({ ...options, adaptive: false });
  const r = await withRun(matrix, settings, (run) =>
    withSpectrum(run, interval, settings, async (spectrum) => {
      const target = await locateTarget(run, spectrum, interval, settings);
      const problem = { run, settings, target, locked: run.algebra.allocate(run.operator.size, 0), round: 0 };
      const design = designFilter(problem);
      const s = run.algebra.allocate(run.operator.size, design.subspace);
      await run.operator.filter(momentSeries(problem, design), await startBlock(problem, design.blockSize), s);
      return householderQr(run.algebra, s);
    }),
  );
  const valuesOnly = { computeLeftSingularVectors: false, computeRightSingularVectors: false };
  return new SingularValueDecomposition(new Matrix(columnList(r)), valuesOnly).diagonal;
}
