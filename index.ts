export { type LoadedMatrix, type LoadOptions, loadMatrix } from "./datasets/load.ts";
export type { CsrMatrix } from "./kernels/csr.ts";
export { InputError } from "./kernels/errors.ts";
export { countEigenvalues, densityOfStates } from "./solvers/count.ts";
export type { LinearOperator, MatrixInput } from "./solvers/input/index.ts";
export { solve } from "./solvers/solve.ts";
export type {
  CountEstimate,
  DensityOfStates,
  DensityOfStatesOptions,
  DensityOptions,
  Interval,
  Progress,
  SolveOptions,
  SolveResult,
} from "./solvers/types.ts";
