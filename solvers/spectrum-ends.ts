import { extremeRitz } from "./numerics/spectrum/extremes.ts";
import type { MatrixInput } from "./problem/input/index.ts";
import type { CommonOptions } from "./problem/options.ts";
import { WHOLE_LINE } from "./problem/selection.ts";
import type { Interval } from "./problem/types.ts";
import { withReduced } from "./reductions/reduce.ts";

/** λmin and λmax to rounding: Lanczos runs until doubling its steps no longer moves them. */
export function spectrumEnds(matrix: MatrixInput, options: CommonOptions = {}): Promise<Interval> {
  return withReduced(matrix, WHOLE_LINE, options, async (context) => {
    let before: Interval = [Number.NaN, Number.NaN];
    const ritz = await extremeRitz(context, 40, ({ values }) => {
      const moved = Math.max(before[0] - values[0], values[1] - before[1]);
      before = values;
      return moved <= 1e-12 * Math.max(-values[0], values[1]);
    });
    return ritz.values;
  });
}
