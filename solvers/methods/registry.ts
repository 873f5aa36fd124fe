import { cj } from "./cj/index.ts";
import { contour } from "./contour/index.ts";
import { dense } from "./dense/index.ts";
import { lanczos } from "./lanczos/index.ts";
import type { Method } from "./method.ts";
import { shiftInvert } from "./shift-invert/index.ts";

/** The library, the command line, the harness and the tests offer these. "auto" weighs them, and a tie goes to the first. */
export const METHODS: readonly Method[] = [lanczos, cj, contour, shiftInvert];

/** It stands in for a method that needs products where the problem is too small to iterate on. It cannot be asked for. */
export const FOR_SMALL_PROBLEMS: Method = dense;

export function methodNames(): string[] {
  return ["auto", ...METHODS.map(({ name }) => name)];
}
