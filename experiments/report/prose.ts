/** Helpers for sentences that are computed from the data. */

import { ratio, span } from "../render/numbers.ts";
import { geometricMean } from "../summary/ratios.ts";
import type { Spread } from "../summary/spread.ts";

export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${count} ${count === 1 ? noun : plural}`;
}

/** "a, b and c" */
export function joined(items: readonly string[]): string {
  return new Intl.ListFormat("en-GB").format(items);
}

export function mediansOf(spreads: readonly (Spread | undefined)[]): number[] {
  return spreads.flatMap((spread) => spread?.median ?? []);
}

/** "3.5 to 10.8 (geometric mean 6.4)" */
export function factors(values: readonly number[]): string {
  return span(values, ratio) + (values.length > 2 ? ` (geometric mean ${ratio(geometricMean(values))})` : "");
}

/** The sentences for which there is data, as one text. */
export function sentences(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join(" ");
}
