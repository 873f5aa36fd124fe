import { z } from "zod";
import { countEigenvalues } from "../../solvers/count.ts";
import type { Interval } from "../../solvers/problem/types.ts";
import { solve } from "../../solvers/solve.ts";
import { mappedValue } from "../paper/settings.ts";
import { separationOf, sufficientDegree, thresholdDegrees } from "../paper/subspace-bounds.ts";
import type { Instrument, MeasureContext } from "../types.ts";

export interface EstimateSettings {
  readonly spectrum: Interval;
  readonly countDegree: number;
  readonly probes: number;
  /** M, ℓ and d of the solves that the theory's degrees are set beside. */
  readonly solves: readonly { readonly moments: number; readonly blockSize: number; readonly degree: number }[];
}

const schema = z.object({
  estimate: z.number(),
  standardError: z.number(),
  /** Δ_min */
  separation: z.number(),
  /** A degree is absent where none would do. */
  degrees: z.array(
    z.object({
      moments: z.number(),
      used: z.number(),
      defined: z.number().optional(),
      informative: z.number().optional(),
      sufficient: z.number().optional(),
    }),
  ),
});

export type Estimates = z.infer<typeof schema>;

/** Section 5's estimate of the count, and the degrees that the theory asks for on a matrix's computed eigenvalues. */
export const estimatesInstrument: Instrument<EstimateSettings, Estimates> = {
  name: "estimates",
  seeded: true,
  schema,
  async measure(settings: EstimateSettings, { load, ...run }: MeasureContext): Promise<Estimates> {
    const { spectrum, countDegree: degree, probes, solves } = settings;
    const { matrix, interval } = await load();
    const { count, standardError } = await countEigenvalues(matrix, interval, {
      ...run,
      bounds: spectrum,
      degree,
      probes,
    });

    const mappedIn = async (part: Interval): Promise<number[]> => {
      const { status, message, eigenvalues } = await solve(matrix, part, run);
      if (status !== "converged") throw new Error(`The eigenvalues in [${part.join(", ")}] were not found. ${message}`);
      return eigenvalues.map((value) => mappedValue(spectrum, value)).reverse();
    };
    const wanted = await mappedIn(interval);
    const [a, b] = interval;
    const mapped: Interval = [mappedValue(spectrum, a), mappedValue(spectrum, b)];
    // An outside eigenvalue matters only if it is nearer in θ than the nearest inside one, and |dt| ≤ |dθ|.
    const reach = (separationOf(mapped, wanted) * (spectrum[1] - spectrum[0])) / 2;
    const neighbours = [...(await mappedIn([a - reach, a])), ...(await mappedIn([b, b + reach]))];
    const separation = separationOf(mapped, [...wanted, ...neighbours]);

    const degrees = solves.map(({ moments, blockSize, degree: used }) => {
      const setting = { interval: mapped, wanted, separation, moments, blockSize };
      return { moments, used, ...thresholdDegrees(setting), sufficient: sufficientDegree(setting) };
    });
    // The paper's estimate is the trace plus 1.
    return { estimate: count + 1, standardError, separation, degrees };
  },
};
