import type { NumberFormat } from "../render/numbers.ts";
import type { CsvRow } from "../types.ts";

/** One quantity over the seeds. */
export interface Spread {
  readonly median: number;
  readonly min: number;
  readonly max: number;
}

/** NaN stands for a value that was not measured. */
export function spreadOf(values: readonly number[]): Spread | undefined {
  const sorted = values.filter((value) => !Number.isNaN(value)).sort((a, b) => a - b);
  if (sorted.length === 0) return undefined;
  const middle = (sorted.length - 1) / 2;
  const median = (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
  return { median, min: sorted[0], max: sorted[sorted.length - 1] };
}

/** "5 [4, 7]", or "5" where the range would show no difference. */
export function formatSpread(spread: Spread | undefined, format: NumberFormat): string {
  const [median, min, max] = [spread?.median, spread?.min, spread?.max].map(format);
  return min === max ? median : `${median} [${min}, ${max}]`;
}

/** The medians under the names given, and the ranges as `<name>_min` and `<name>_max`. */
export function spreadColumns(spreads: Record<string, Spread | undefined>): { medians: CsvRow; ranges: CsvRow } {
  const medians: CsvRow = {};
  const ranges: CsvRow = {};
  for (const [name, spread] of Object.entries(spreads)) {
    medians[name] = spread?.median;
    ranges[`${name}_min`] = spread?.min;
    ranges[`${name}_max`] = spread?.max;
  }
  return { medians, ranges };
}
