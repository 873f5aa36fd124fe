import type { CsrMatrix } from "../../../matrix/csr.ts";
import type { Interval, Selection } from "../../../solvers/problem/types.ts";

export interface Problem {
  readonly name: string;
  readonly matrix: CsrMatrix;
  readonly mass?: CsrMatrix;
  /** Set for singular values, where the matrix may have any shape. */
  readonly columns?: number;
  readonly selection: Selection;
  /** What is known of the answer, for the check. Only peers are told the count, and an interval that holds just those values. */
  readonly enclosure?: Interval;
  readonly count?: number;
  readonly values?: readonly number[];
  readonly tolerances?: readonly number[];
}
