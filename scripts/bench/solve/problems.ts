import { MatrixUnavailableError } from "../../../datasets/errors.ts";
import { closedFormSpectrum } from "../../../datasets/generated/index.ts";
import { loadMatrix } from "../../../datasets/load.ts";
import { PAPER_MATRICES, PAPER_MATRIX_NAMES } from "../../../experiments/paper/matrices.ts";
import { InputError } from "../../../matrix/errors.ts";
import type { Interval } from "../../../solvers/problem/types.ts";
import { note, warn } from "../../cli/terminal.ts";
import type { Problem } from "../harness/arena.ts";

interface Selection {
  readonly problems: Problem[];
  /** Matrices that could not be had. */
  readonly absent: string[];
}

/** The matrices named, or the paper's. Without an interval, each takes the one of Table 2. */
export async function selectProblems(sources: readonly string[] | undefined, interval?: Interval): Promise<Selection> {
  if (interval && !sources) throw new InputError("--interval needs --matrix.");
  const selection: Selection = { problems: [], absent: [] };
  for (const source of sources ?? PAPER_MATRIX_NAMES) {
    try {
      selection.problems.push(await loadProblem(source, interval));
    } catch (error) {
      if (sources || !(error instanceof MatrixUnavailableError)) throw error;
      note(error.message);
      selection.absent.push(source);
    }
  }
  if (selection.problems.length > 0) return selection;
  throw new InputError("None of the paper's matrices is at hand. Try --matrix laplacian3d:20x19x18 --interval 2 2.3");
}

async function loadProblem(source: string, given?: Interval): Promise<Problem> {
  const { matrix, name } = await loadMatrix(source, { onWarning: warn });
  const paper = PAPER_MATRICES.find((row) => row.name === name && row.size === matrix.size);
  if (paper && !given) return { name, matrix, interval: paper.interval, count: paper.count };
  if (!given) throw new InputError(`${name} is not one of the paper's matrices, so it needs --interval A B.`);
  if (!given.every(Number.isFinite)) throw new InputError("The peers need an interval with finite ends.");
  const known = closedFormSpectrum(source)?.filter((value) => value >= given[0] && value <= given[1]);
  return { name, matrix, interval: given, count: known?.length, eigenvalues: known && [...known] };
}
