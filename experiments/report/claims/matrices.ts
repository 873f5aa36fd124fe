import { inPaper } from "../../paper/matrices.ts";
import type { Claim } from "../verdict.ts";

export const MATRIX_CLAIMS: readonly Claim[] = [
  {
    id: "matrix-facts",
    source: "Table 2",
    statement: "The matrices have the listed counts and spectra.",
    rule: "The count is equal, and both ends are within one unit of their fourth digit.",
    check: ({ table2 }) =>
      table2.problems.flatMap((problem) => {
        const paper = inPaper(problem);
        if (!paper) return [];
        const endsAgree = paper.spectrum.every((end, side) => {
          const unit = 10 ** (Math.floor(Math.log10(Math.abs(end))) - 3);
          return Math.abs(problem.spectrum[side] - end) <= unit;
        });
        return [{ name: problem.name, passed: problem.count === paper.count && endsAgree }];
      }),
  },
];
