/** An absent value is written as nothing. */
export type NumberFormat = (value: number | undefined) => string;

function format(write: (value: number) => string): NumberFormat {
  return (value) => (value === undefined ? "" : write(value));
}

export const plain: NumberFormat = format(String);
export const fixed = (decimals: number): NumberFormat => format((value) => value.toFixed(decimals));

/** 2.14e5 */
export const scientific = (digits: number): NumberFormat =>
  format((value) => value.toExponential(digits - 1).replace("+", ""));

export const significant = (digits: number): NumberFormat =>
  format((value) => {
    const rounded = Number(value.toPrecision(digits));
    const size = Math.abs(rounded);
    if (size !== 0 && (size < 1e-2 || size >= 1e6)) return scientific(digits)(value);
    return size >= 10 ** digits ? String(rounded) : value.toPrecision(digits);
  });

/** "2.1 to 4.0", or one figure where the ends look the same. It leaves out what is absent or not finite. */
export function span(values: readonly (number | undefined)[], write: NumberFormat): string {
  const finite = values.filter((value): value is number => Number.isFinite(value));
  return finite.length === 0 ? "" : [...new Set([Math.min(...finite), Math.max(...finite)].map(write))].join(" to ");
}

export const products: NumberFormat = scientific(3);
export const ratio: NumberFormat = fixed(1);
export const seconds: NumberFormat = significant(3);
