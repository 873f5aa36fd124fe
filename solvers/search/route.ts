import type { Solution } from "../methods/eigensolver.ts";
import type { SlicePlan } from "./slicing/plan.ts";

/** One way to the whole answer, and what it is predicted to take. */
export interface Route {
  readonly kind: "filters" | "factorisation" | "dense";
  readonly seconds: number;
  /** The pairs that it expects. */
  readonly count: number;
  /** The slices that it would solve one by one. Undefined for one piece. */
  cut(attempt: number): Promise<SlicePlan | undefined>;
  follow(): Promise<Solution>;
  /** The same way to the least residual that rounding allows, where the tolerance is above that. */
  readonly sharpened?: () => Promise<Route>;
}
