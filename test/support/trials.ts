/** Runs a hard case, and tells how it came out. */
import {
  countEigenvalues,
  InputError,
  type Selection,
  type SolveOptions,
  type SolveResult,
  solve,
} from "../../index.ts";
import { multiplyCsr } from "../../matrix/csr.ts";
import { countFault, faultOf } from "./judge.ts";
import type { KnownPencil } from "./known-pencils.ts";

export interface Kind extends KnownPencil {
  /** The error of the known values, where it is not that of rounding in the entries. */
  allowance?: number;
  /** Every value can be had to this part of itself, and must be. */
  accuracy?: number;
  /** Rounding in the entries may leave no digit, so that no method can converge. */
  mayBeHopeless?: boolean;
}

export interface HardCase {
  description: string;
  known: Kind;
  selection: Selection;
  options: SolveOptions;
  /** The matrix is passed as an operator. */
  isFree: boolean;
  owesAnswer: boolean;
}

export interface Trial {
  description: string;
  method?: string;
  /** "wrong": a false success. "gave up": no answer from a method that owes one. "declined": none from one that does not. */
  outcome: "right" | "wrong" | "gave up" | "declined";
  detail?: string;
}

type Ending = Pick<SolveResult, "status" | "message" | "method">;

/** `attempt` gives the result, and a function that tells what is wrong with it. */
export async function judged(
  description: string,
  owesAnswer: boolean,
  attempt: () => Promise<[result: Ending, fault: () => string | undefined]>,
): Promise<Trial> {
  const noAnswer = (detail?: string): Trial => ({ description, detail, outcome: owesAnswer ? "gave up" : "declined" });
  try {
    const [{ status, message, method }, fault] = await attempt();
    if (status !== "converged") return noAnswer(message);
    const detail = fault();
    return { description, method, outcome: detail ? "wrong" : "right", detail };
  } catch (error) {
    return error instanceof InputError
      ? noAnswer(error.message)
      : { description, outcome: "wrong", detail: (error as Error).stack };
  }
}

export function runCase({ description, known, selection, options, isFree, owesAnswer }: HardCase): Promise<Trial> {
  const { matrix, mass } = known;
  const input = isFree ? { size: matrix.size, apply: (x, y) => multiplyCsr(matrix, x, y) } : matrix;
  const accuracy = (!isFree && known.accuracy) || Number.POSITIVE_INFINITY;
  return judged(description, owesAnswer, async () => {
    const result = await solve(input, selection, { ...options, mass });
    const coarse = result.eigenvalues.findIndex((value, i) => result.errorBounds[i] > accuracy * Math.abs(value));
    const counted =
      "length" in selection &&
      !isFree &&
      (await countEigenvalues(matrix, selection, { mass, exact: true, threads: 1 }));
    const fault = () =>
      faultOf(result, known, selection, known.allowance) ??
      (counted ? countFault(counted, known.spectrum, selection, known.allowance) : undefined) ??
      (coarse >= 0 ? `${result.eigenvalues[coarse]} has the bound ${result.errorBounds[coarse]}` : undefined);
    return [result, fault];
  });
}
