import { columnList } from "../kernels/block.ts";
import { householderQr } from "../kernels/dense/householder.ts";
import { designFilter, momentSeries } from "./methods/cj/design.ts";
import { startBlock } from "./methods/start-block.ts";
import { withRun } from "./numerics/run.ts";
import { withSpectrum } from "./numerics/spectrum/bounds.ts";
import type { MatrixInput } from "./problem/input/index.ts";
import { resolveSettings } from "./problem/options.ts";
import type { Interval, SolveOptions } from "./problem/types.ts";
import { surveyWindow } from "./search/survey.ts";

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
      const window = await surveyWindow(run, spectrum, interval, settings);
      const round = { run, settings, window, locked: run.algebra.allocate(run.operator.size, 0), index: 0 };
      const design = designFilter(round);
      const s = run.algebra.allocate(run.operator.size, design.subspace);
      await run.operator.filter(momentSeries(round, design), await startBlock(round, design.blockSize), s);
      return householderQr(run.algebra, s);
    }),
  );
  const valuesOnly = { computeLeftSingularVectors: false, computeRightSingularVectors: false };
  return new SingularValueDecomposition(new Matrix(columnList(r)), valuesOnly).diagonal;
}
