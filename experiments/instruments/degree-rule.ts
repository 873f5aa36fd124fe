import { z } from "zod";
import { paperDegree } from "../../solvers/methods/cj/degree.ts";
import { solve } from "../../solvers/solve.ts";
import { type KnownProblem, settingOf } from "../known-spectra.ts";
import { cjOptions } from "../paper/settings.ts";
import type { Instrument, MeasureContext } from "../types.ts";
import { startBlock } from "./start-block.ts";

/** The corners of the range that the paper allows, from the lowest degree to the highest. */
const CORNERS = [
  { D: 1, K: 10 },
  { D: 1, K: 1 },
  { D: 8, K: 10 },
  { D: 8, K: 1 },
];
const TOLERANCE = 1e-10;

const cornerSchema = z.object({
  D: z.number(),
  K: z.number(),
  degree: z.number(),
  /** Absent unless the solve converged to the known eigenvalues. */
  iterations: z.number().optional(),
});

export type Corner = z.infer<typeof cornerSchema>;

/** Algorithm 2 on a known spectrum, at the practical degree. */
export const degreeRuleInstrument: Instrument<KnownProblem, Corner[]> = {
  name: "degree-rule",
  seeded: true,
  schema: z.array(cornerSchema),
  async measure(problem: KnownProblem, { load: _, ...run }: MeasureContext): Promise<Corner[]> {
    const { interval, wanted, moments, blockSize } = settingOf(problem);
    const [size, places] = [problem.eigenvalues.length, [...problem.eigenvalues.keys()]];
    const matrix = { size, rows: places, columns: places, values: problem.eigenvalues };
    const corners: Corner[] = [];
    for (const rule of CORNERS) {
      const degree = paperDegree(interval[1] - interval[0], moments, rule);
      const sizes = {
        moments,
        blockSize,
        degree,
        tolerance: TOLERANCE,
        startBlock: startBlock(size, blockSize, run.seed),
      };
      const result = await solve(matrix, interval, { ...cjOptions({ spectrum: [-1, 1] }, sizes), ...run });
      const found = result.eigenvalues.toReversed();
      const isRight =
        found.length === wanted.length && found.every((value, i) => Math.abs(value - wanted[i]) < TOLERANCE);
      const iterations = result.status === "converged" && isRight ? result.history.length : undefined;
      corners.push({ ...rule, degree, iterations });
    }
    return corners;
  },
};
