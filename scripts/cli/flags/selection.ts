import type { InferredOptionTypes } from "yargs";
import { InputError } from "../../../runtime/errors.ts";
import type { Selection } from "../../../solvers/problem/types.ts";
import { integerFlag, pairFlag } from "./numbers.ts";
import { closedInterval } from "./solver.ts";

export const selectionFlags = {
  interval: closedInterval,
  lowest: integerFlag("lowest", "K: the K lowest"),
  highest: integerFlag("highest", "K: the K highest"),
  nearest: pairFlag("nearest", "SIGMA K: the K nearest to SIGMA", (nearest, count) => {
    if (Number.isFinite(nearest) && Number.isSafeInteger(count) && count >= 1) return { nearest, count };
    throw new InputError(
      `--nearest takes a finite value and then a whole number of at least 1, not ${nearest} ${count}.`,
    );
  }),
} as const;

export function selectionFrom({
  interval,
  lowest,
  highest,
  nearest,
}: InferredOptionTypes<typeof selectionFlags>): Selection {
  const given = [interval, lowest && { lowest }, highest && { highest }, nearest].flatMap((each): Selection[] =>
    each ? [each] : [],
  );
  if (given.length === 1) return given[0];
  const choices = "--interval A B, --lowest K, --highest K and --nearest SIGMA K";
  throw new InputError(
    given.length === 0 ? `Say which eigenvalues, with one of ${choices}.` : `Give only one of ${choices}.`,
  );
}
