import type { Claim } from "../verdict.ts";
import { COMPARISON_CLAIMS } from "./comparison.ts";
import { CONDITIONING_CLAIMS } from "./conditioning.ts";
import { MATRIX_CLAIMS } from "./matrices.ts";
import { MOMENT_CLAIMS } from "./moments.ts";
import { SERIES_CLAIMS } from "./series.ts";

export { FURTHER_QUESTIONS } from "./comparison.ts";

/** What the paper states, in this project's words. Only the paper's own problems count as evidence. */
export const CLAIMS: readonly Claim[] = [
  ...SERIES_CLAIMS,
  ...MATRIX_CLAIMS,
  ...CONDITIONING_CLAIMS,
  ...MOMENT_CLAIMS,
  ...COMPARISON_CLAIMS,
];
