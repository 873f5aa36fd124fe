import { type Facts, factsInstrument } from "../instruments/facts.ts";
import { inPaper, PAPER_MATRIX_NAMES } from "../paper/matrices.ts";
import { type Block, besidePaper, nameColumn, table } from "../render/document.ts";
import { plain, significant } from "../render/numbers.ts";
import { formatInterval, provenanceColumns, select, titleOf } from "../summary/select.ts";
import type { CsvRow, Experiment, Results } from "../types.ts";

export const table2: Experiment<null, Facts> = {
  id: "table2",
  title: "Table 2: the test matrices",
  matrices: PAPER_MATRIX_NAMES,
  instrument: factsInstrument,
  plan: (problems) => problems.map((problem) => ({ problem, labels: {}, settings: null })),
  rows,
  describe,
};

function rows(results: Results<Facts>): CsvRow[] {
  return results.problems.map((problem) => {
    const paper = inPaper(problem);
    return {
      matrix: problem.name,
      n: problem.size,
      nnz: problem.nonzeros,
      lambda_min: problem.spectrum[0],
      lambda_max: problem.spectrum[1],
      n_ev: problem.count,
      paper_n: paper?.size,
      paper_nnz: paper?.nonzeros,
      paper_lambda_min: paper?.spectrum[0],
      paper_lambda_max: paper?.spectrum[1],
      paper_n_ev: paper?.count,
      trace: problem.trace,
      frobenius: problem.frobenius,
      fingerprint_check: problem.check,
      ...provenanceColumns(problem, select(results, problem, {})),
    };
  });
}

function describe(results: Results<Facts>): Block[] {
  const caption =
    "Table 2. The ends of the spectrum are computed by Lanczos, and the count by a default solve with its " +
    "completeness check.";
  const columns = [
    nameColumn("matrix"),
    { title: "n" },
    { title: "nnz" },
    { title: "interval" },
    ...besidePaper("smallest λ"),
    ...besidePaper("largest λ"),
    ...besidePaper("count"),
  ];
  const body = results.problems.map((problem) => {
    const paper = inPaper(problem);
    return [
      titleOf(problem, results),
      plain(problem.size),
      plain(problem.nonzeros),
      formatInterval(problem),
      ...[0, 1].flatMap((end) => [significant(6)(problem.spectrum[end]), significant(4)(paper?.spectrum[end])]),
      plain(problem.count),
      plain(paper?.count),
    ];
  });
  return [table(caption, columns, body)];
}
