import { z } from "zod";
import { momentSingularValues } from "../../solvers/moment-block.ts";
import type { SolveOptions } from "../../solvers/problem/options.ts";
import type { Instrument, MeasureContext } from "../types.ts";
import { startBlock } from "./start-block.ts";

const schema = z.object({
  columns: z.number(),
  /** σ_min/σ_max, which unlike its reciprocal is always finite. */
  inverseCondition: z.number(),
  rank: z.number(),
  /** Absent from results that were measured without it. */
  frobeniusRank: z.number().optional(),
});

export type Conditioning = z.infer<typeof schema>;

function countAbove(singularValues: readonly number[], norm: number): number {
  return singularValues.filter((value) => value > 10 * norm * Number.EPSILON).length;
}

/** The same count with ‖S‖_F for ‖S‖. */
export function frobeniusRankOf(singularValues: readonly number[]): number {
  return countAbove(singularValues, Math.hypot(...singularValues));
}

/** The rank counts the singular values above 10‖S‖ε. */
export function conditioningOf(descending: readonly number[]): Conditioning {
  const [largest] = descending;
  return {
    columns: descending.length,
    inverseCondition: descending[descending.length - 1] / largest,
    rank: countAbove(descending, largest),
  };
}

/** The condition number and the numerical rank of the first moment block S. */
export const conditioningInstrument: Instrument<SolveOptions, Conditioning> = {
  name: "conditioning",
  seeded: true,
  schema,
  async measure(options: SolveOptions, { load, ...run }: MeasureContext): Promise<Conditioning> {
    const { matrix, interval } = await load();
    const start = startBlock(matrix.size, options.blockSize ?? 1, run.seed);
    const values = await momentSingularValues(matrix, interval, { ...options, ...run, startBlock: start });
    return { ...conditioningOf(values), frobeniusRank: frobeniusRankOf(values) };
  },
};
