import { z } from "zod";
import { fingerprint } from "../../datasets/fingerprint.ts";
import { solve } from "../../solvers/solve.ts";
import { spectrumEnds } from "../../solvers/spectrum-ends.ts";
import type { Instrument, MeasureContext } from "../types.ts";

export const intervalSchema = z.tuple([z.number(), z.number()]).readonly();

export const factsSchema = z.object({
  size: z.number(),
  nonzeros: z.number(),
  trace: z.number(),
  frobenius: z.number(),
  spectrum: intervalSchema,
  count: z.number(),
});

export type Facts = z.infer<typeof factsSchema>;

/** The ends of the spectrum and the exact count, which the paper takes from a dense solve. */
export const factsInstrument: Instrument<null, Facts> = {
  name: "facts",
  seeded: false,
  schema: factsSchema,
  async measure(_settings: null, { load, ...run }: MeasureContext): Promise<Facts> {
    const { matrix, interval } = await load();
    const { nnz, ...invariants } = fingerprint(matrix);
    const spectrum = await spectrumEnds(matrix, run);
    const { status, message, eigenvalues } = await solve(matrix, interval, run);
    if (status !== "converged") throw new Error(`The eigenvalues in the interval could not be counted. ${message}`);
    return { ...invariants, nonzeros: nnz, spectrum, count: eigenvalues.length };
  },
};
