import { type CsrMatrix, isCsr, type LinearOperator } from "../../matrix/csr.ts";
import { InputError } from "../../matrix/errors.ts";
import type { Steps } from "../../matrix/steps.ts";
import { type MatrixInput, prepareInput } from "./input/index.ts";
import { frequencyOf } from "./selection.ts";
import type { RunOptions, SolveResult } from "./types.ts";

/** Kx = λMx for real symmetric K and M: the one form that the methods know. */
export interface RealPencil {
  readonly stiffness: CsrMatrix | LinearOperator;
  /** Absent for the identity. */
  readonly mass?: CsrMatrix;
}

export function* reduce(matrix: MatrixInput, options: RunOptions, warn: (message: string) => void): Steps<RealPencil> {
  const stiffness = yield* prepareInput(matrix, warn);
  if (options.mass === undefined) return { stiffness };
  const mass = yield* prepareMass(options.mass, warn);
  if (mass.size !== stiffness.size) {
    throw new InputError(
      `The mass matrix has order ${mass.size}, but the stiffness matrix has order ${stiffness.size}.`,
    );
  }
  return { stiffness, mass };
}

function* prepareMass(input: MatrixInput, warn: (message: string) => void): Steps<CsrMatrix> {
  const about = (message: string): string => `In the mass matrix: ${message}`;
  try {
    const mass = yield* prepareInput(input, (message) => warn(about(message)));
    if (isCsr(mass)) return mass;
  } catch (error) {
    throw error instanceof InputError ? new InputError(about(error.message)) : error;
  }
  throw new InputError("The mass matrix must be stored, not an operator: its entries are needed.");
}

/** A result in the caller's terms. */
export function mapBack<Result extends Omit<SolveResult, "eigenvectors">>(
  result: Result,
  { hertz }: RunOptions,
): Result {
  if (!hertz) return result;
  const { eigenvalues, errorBounds } = result;
  return {
    ...result,
    frequencies: eigenvalues.map((value, i) => (Math.abs(value) <= errorBounds[i] ? 0 : frequencyOf(value))),
  };
}
