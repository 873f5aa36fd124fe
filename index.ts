export { type LoadedMatrix, type LoadOptions, loadMatrix } from "./datasets/load.ts";
export type { CsrMatrix } from "./matrix/csr.ts";
export { InputError } from "./matrix/errors.ts";
export { countEigenvalues, densityOfStates } from "./solvers/count.ts";
export type { LinearOperator, MatrixInput } from "./solvers/problem/input/index.ts";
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
} from "./solvers/problem/types.ts";
export { solve } from "./solvers/solve.ts";
