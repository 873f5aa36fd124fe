/** All of the library that needs no files or network. Bundlers take this for a browser or a worker. */
export { generateMatrix } from "./datasets/generated/index.ts";
export { readGeneralMatrix, readMatrix } from "./datasets/read-bytes.ts";
export type { CsrMatrix } from "./matrix/csr.ts";
export { InputError } from "./matrix/errors.ts";
export { countEigenvalues, densityOfStates } from "./solvers/count.ts";
export type { GeneralInput, LinearOperator, MatrixInput } from "./solvers/problem/input/index.ts";
export type {
  CountEstimate,
  CountOptions,
  DensityOfStates,
  DensityOfStatesOptions,
  DensityOptions,
  Interval,
  Progress,
  Selection,
  SolveOptions,
  SolveResult,
  SvdOptions,
  SvdResult,
} from "./solvers/problem/types.ts";
export { solve } from "./solvers/solve.ts";
export { svd } from "./solvers/svd.ts";
