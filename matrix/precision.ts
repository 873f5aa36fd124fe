/** The spacing of single-precision numbers near 1. */
export const SINGLE_EPSILON: number = 2 ** -23;

const SAMPLES = 256;

/**
 * Whether values were rounded to single precision, judged by their digits, so that it holds in any container. Short
 * numbers such as 0.5 and whole numbers are taken to be exact. The mean of two singles has one more bit.
 */
export function isSinglePrecision(values: Float64Array): boolean {
  const step = Math.ceil(values.length / SAMPLES);
  const sample = new Set<number>();
  for (let k = 0; k < values.length; k += step) if (!Number.isInteger(values[k])) sample.add(Math.abs(values[k]));
  const count = (fits: (value: number) => boolean): number => [...sample].filter(fits).length;
  const inBits = (bits: number): number =>
    count((value) => Number.isInteger(value * 2 ** (bits - 1 - Math.floor(Math.log2(value)))));
  if (inBits(26) > 0.9 * sample.size) return inBits(19) < inBits(26);
  // As text, a single has up to nine digits.
  const inDigits = (digits: number): number => count((value) => Number(value.toPrecision(digits)) === value);
  return sample.size >= 16 && inDigits(9) === sample.size && inDigits(6) < sample.size / 2;
}
