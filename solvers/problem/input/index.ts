import type { CsrMatrix, LinearOperator } from "../../../matrix/csr.ts";
import { InputError } from "../../../matrix/errors.ts";
import type { Steps } from "../../../matrix/steps.ts";
import { probeOperator } from "./operator.ts";
import { type CsrInput, type DenseInput, fromCsr, fromDense, fromTriplets, type TripletInput } from "./stored.ts";

export type { CsrInput, DenseInput, LinearOperator, TripletInput };

/** A real symmetric matrix, with both triangles given and indices from 0. */
export type MatrixInput = CsrInput | TripletInput | DenseInput | LinearOperator;

/** Checks the caller's matrix and brings it into the solvers' form. The caller's arrays are never changed. */
export function* prepareInput(input: MatrixInput, warn: (message: string) => void): Steps<CsrMatrix | LinearOperator> {
  if (typeof input === "object" && input !== null) {
    const reporting = { firstIndex: 0, warn } as const;
    if ("rowPointers" in input) return yield* fromCsr(input, reporting);
    if ("get" in input && typeof input.get === "function") return yield* fromDense(input, reporting);
    if ("apply" in input && typeof input.apply === "function") return probeOperator(input);
    if ("rows" in input && "values" in input) return yield* fromTriplets(input, reporting);
  }
  throw new InputError(
    "The matrix must be CSR { size, rowPointers, columnIndices, values }, triplets { size, rows, columns, values }, " +
      "an ml-matrix Matrix, or an operator { size, apply(x, y) }.",
  );
}
