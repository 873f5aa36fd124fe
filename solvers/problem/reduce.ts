/** Every kind of eigenproblem becomes a real symmetric pencil here, and no method knows of any other. */
import { compiled } from "../../kernels/precompiled.ts";
import { type CsrMatrix, isCsr, type LinearOperator } from "../../matrix/csr.ts";
import { laplacianOf } from "../../matrix/graph.ts";
import { checkCapacity } from "../../matrix/limits.ts";
import { InputError } from "../../runtime/errors.ts";
import type { Steps } from "../../runtime/steps.ts";
import { threadsFor } from "./defaults.ts";
import { type MatrixInput, prepareInput } from "./input/index.ts";
import type { Interval, RunOptions } from "./types.ts";

/** Kx = λMx for real symmetric K and M. */
export interface RealPencil {
  readonly stiffness: CsrMatrix | LinearOperator;
  /** Absent for the identity. */
  readonly mass?: CsrMatrix;
  /** 2 for the real form of a complex problem, which has each eigenvalue twice. */
  readonly copies?: number;
  readonly gap?: KnownGap;
}

/** An open interval that a reduction has left without eigenvalues, and how many lie below it. */
export interface KnownGap {
  readonly between: Interval;
  readonly below: number;
}

type Warn = (message: string) => void;

export function* reduce(matrix: MatrixInput, options: RunOptions, warn: Warn): Steps<RealPencil> {
  const threads = threadsFor(options);
  const given = yield* prepareInput(matrix, warn, threads, Boolean(options.laplacian));
  const stiffness = options.laplacian ? yield* toLaplacian(given, options.laplacian === "normalized", warn) : given;
  const mass = options.mass === undefined ? undefined : yield* prepareMass(options.mass, stiffness.size, warn, threads);
  if (!(mass?.imaginary || (isCsr(stiffness) ? stiffness.imaginary : stiffness.isComplex))) return { stiffness, mass };
  if (isCsr(stiffness)) return { stiffness: realForm(stiffness), mass: mass && realForm(mass), copies: 2 };
  if (!stiffness.isComplex) throw new InputError("With a complex mass, the operator must be complex too (isComplex).");
  const operator: LinearOperator = { size: 2 * stiffness.size, apply: (x, y) => stiffness.apply(x, y) };
  return { stiffness: operator, mass: mass && realForm(mass), copies: 2 };
}

export function realForm({ imaginary, ...real }: CsrMatrix): CsrMatrix {
  checkCapacity(2 * real.size, (imaginary ? 4 : 2) * real.values.length);
  return compiled.realFormOf(real, imaginary ?? new Float64Array());
}

function toLaplacian(adjacency: CsrMatrix | LinearOperator, isNormalized: boolean, warn: Warn): Steps<CsrMatrix> {
  if (!isCsr(adjacency) || adjacency.imaginary)
    throw new InputError("A Laplacian needs a stored, real adjacency matrix.");
  const { rowPointers, columnIndices, values } = adjacency;
  const isNegative = (row: number): boolean =>
    values
      .subarray(rowPointers[row], rowPointers[row + 1])
      .some((weight, k) => weight < 0 && columnIndices[rowPointers[row] + k] !== row);
  if (values.some((weight) => weight < 0) && rowPointers.subarray(1).some((_, row) => isNegative(row))) {
    if (isNormalized)
      throw new InputError(
        "A normalized Laplacian needs weights that are not negative. Is the matrix a Laplacian already?",
      );
    warn("The adjacency matrix has negative weights. If it is a Laplacian already, solve it as it is.");
  }
  return laplacianOf(adjacency, isNormalized);
}

function* prepareMass(input: MatrixInput, size: number, warn: Warn, threads: number): Steps<CsrMatrix> {
  const about = (message: string): string => `In the mass matrix: ${message}`;
  let mass: CsrMatrix | LinearOperator;
  try {
    mass = yield* prepareInput(input, (message) => warn(about(message)), threads);
  } catch (error) {
    throw error instanceof InputError ? new InputError(about(error.message)) : error;
  }
  if (!isCsr(mass)) throw new InputError("The mass matrix must be stored, not an operator: its entries are needed.");
  if (mass.size === size) return mass;
  throw new InputError(`The mass matrix has order ${mass.size}, but the stiffness matrix has order ${size}.`);
}
