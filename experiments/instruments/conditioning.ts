import { z } from "zod";
import { momentSingularValues } from "../../solvers/cj/singular-values.ts";
import type { SolveOptions } from "../../solvers/types.ts";
import type { Instrument, MeasureContext } from "../types.ts";
import { startBlock } from "./start-block.ts";

const schema = z.object({
  columns: z.number(),
  /** σ_min/σ_max, which unlike its reciprocal is always finite. */
  inverseCondition: z.number(),
  rank: z.number(),
});

export type Conditioning = z.infer<typeof schema>;

/** The rank counts the singular values above 10‖S‖ε. */
export function conditioningOf(descending: readonly number[]): Conditioning {
  const [largest] = descending;
  return {
    columns: descending.length,
    inverseCondition: descending[descending.length - 1] / largest,
    rank: descending.filter((value) => value > 10 * largest * Number.EPSILON).length,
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
    return conditioningOf(await momentSingularValues(matrix, interval, { ...options, ...run, startBlock: start }));
  },
};
