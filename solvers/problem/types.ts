import type { Backend } from "../../kernels/types.ts";
import type { MatrixInput } from "./input/index.ts";

/** The closed interval [a, b]. An end may be infinite. */
export type Interval = readonly [lower: number, upper: number];

/** Which eigenpairs: all in an interval, the k algebraically lowest or highest, or the k nearest to a value. */
export type Selection =
  | Interval
  | { readonly lowest: number }
  | { readonly highest: number }
  | { readonly nearest: number; readonly count: number };

export type { Backend };

/** The polynomials pₖ of the moments: tᵏ, l(t)ᵏ or Tₖ(l(t)), where l maps the interval to [−1, 1]. */
export type MomentBasis = "monomial" | "scaled" | "chebyshev";

export type Damping = "jackson" | "kaiser";

/** Quadrature nodes at the angles 2π(j + ½)/q, or at 2πj/q, which puts two on the real axis. */
export type NodePlacement = "midpoint" | "axis";

export interface Progress {
  /** What is running, such as "bounds", "count", "analyse", "solve" or "check". */
  readonly stage: string;
  /** Matrix–vector products so far. */
  readonly matvecs: number;
  /** Eigenpairs converged so far. */
  readonly converged: number;
  /** The estimated count, once known. */
  readonly expected?: number;
  /** What the cost model predicts for the plan that is running. */
  readonly expectedSeconds?: number;
}

/** Options that every function of the library takes. */
export interface RunOptions {
  /** M of Kx = λMx: a stored matrix, positive definite or semi-definite. Default: the identity. */
  readonly mass?: MatrixInput;
  /** Intervals and targets are frequencies f = √λ/2π. */
  readonly hertz?: boolean;
  /** The matrix is a graph's adjacency matrix A. Solve for D − A, or if "normalized" for D^(−1/2)(D − A)D^(−1/2). */
  readonly laplacian?: boolean | "normalized";
  /** Factorise nothing. A mass must then be diagonal and definite. */
  readonly productsOnly?: boolean;
  /** Default 1. The same seed, back end and thread count give the same output. */
  readonly seed?: number;
  /** Default: the cores this process may use. */
  readonly threads?: number;
  /** Default: `CJSS_BACKEND`, else native where the addon loads, else wasm. */
  readonly backend?: Backend;
  /** An interval that holds the whole spectrum. Default: estimated by Lanczos. Mended when too tight. */
  readonly bounds?: Interval;
  /** Aborting rejects the promise with the signal's reason. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
  /** Receives each warning as it arises. Default: only the notice of a missing addon is shown, as a process warning. */
  readonly onWarning?: (message: string) => void;
}

export interface SolveOptions extends RunOptions {
  /** "auto" (default), "shift-invert", "lanczos", "cj" or "contour". */
  readonly method?: string;
  /** Bound on the residuals, from 1e-15 to 1e-2. Default 1e-12. */
  readonly tolerance?: number;
  /** Parts to cut the interval into. Default: from the estimated count. */
  readonly slices?: number;
  /** Run the completeness check. Default true. */
  readonly verify?: boolean;
  /**
   * Default true. With false, the method runs once on exactly the interval and sizes given, as in the paper:
   * no dense solve, slicing, widening or growth, and no early stop on slow convergence.
   */
  readonly adaptive?: boolean;
  /** Give up at the start when the cost model predicts more seconds than this for one slice. Default 3600. */
  readonly maxSeconds?: number;
  /** Restarts that one run of the method may take. Default 30, and 300 for lanczos. For shift-invert: all its runs. */
  readonly maxIterations?: number;
  /** ℓ, the columns filtered at once. */
  readonly blockSize?: number;
  /** Dimension of the search space: Mℓ for SS–RR, the largest basis for Lanczos. */
  readonly subspace?: number;
  /** d, the degree of the polynomial filter (cj, lanczos). */
  readonly degree?: number;
  /** The ℓ start vectors. Default: Gaussian, from the seed. */
  readonly startBlock?: readonly ArrayLike<number>[];
  /** M, the number of moments (cj, contour). */
  readonly moments?: number;
  /** Default "chebyshev" for cj and "scaled" for contour. */
  readonly basis?: MomentBasis;
  /** cj. Default "kaiser", or "jackson" when `degreeRule` is given. */
  readonly damping?: Damping;
  /** cj: d = ⌈Dπ²/w^(4/3) + π²(M − 1)²/(K²w)⌉ − 2 for the mapped width w. Default D = 2, K = 7. */
  readonly degreeRule?: { readonly D?: number; readonly K?: number };
  /** contour: q, an even number. Default 16. */
  readonly nodes?: number;
  /** contour. Default "midpoint". */
  readonly nodePlacement?: NodePlacement;
  /** contour: the height of the ellipse over its width. Default 1, a circle. */
  readonly aspect?: number;
  /** cj, contour: refine Ritz vectors that a spurious neighbour has spoiled. Default true, but for cj with `adaptive: false`. */
  readonly refine?: boolean;
  /** cj, contour: stop after this many iterations in a row without progress, also with `adaptive: false`. */
  readonly stallIterations?: number;
}

/**
 * - "converged": every pair meets the tolerance and the completeness check, unless switched off, passed.
 * - "not-converged": the method stopped short of the tolerance; the best pairs are returned.
 * - "incomplete": the residuals are small, but pairs may be missing, or rounding leaves the values in doubt.
 */
export type Status = "converged" | "not-converged" | "incomplete";

export interface IterationRecord {
  /** Matrix–vector products up to the end of this iteration. */
  readonly matvecs: number;
  /** Pairs in the interval that meet the tolerance. */
  readonly converged: number;
  /** The largest relative residual of the pairs taken to be true; absent where the method formed none. */
  readonly residual?: number;
  /** shift-invert: the name of the settings that this run took, from "quick" to ever more careful ones. */
  readonly care?: string;
}

/** The settings a method ran with. Those it does not have are absent. */
export interface MethodParameters {
  readonly blockSize?: number;
  readonly subspace?: number;
  readonly degree?: number;
  readonly moments?: number;
  readonly nodes?: number;
}

/** Work counted while the solve ran. */
export interface Work {
  /** Products of A with one vector in the filter or the shifted solves. */
  readonly filterMatvecs: number;
  /** Products in the completeness check. */
  readonly checkMatvecs: number;
  /** The Chebyshev recurrence's other flops in units of one product: (M + 1)n/nnz for each of its products. */
  readonly equivalentMatvecs: number;
  /** MINRES steps summed over nodes and columns: the products that separate solves would take. */
  readonly minresSteps: number;
  /** Factorisations of K − σM, and vectors solved with them. Absent where there were none. */
  readonly factorisations?: number;
  readonly solves?: number;
}

export interface SolveResult {
  readonly status: Status;
  /** Why the status is not "converged", and what to change. */
  readonly message?: string;
  /** Ascending, repeated by multiplicity. */
  readonly eigenvalues: number[];
  /** With `hertz`: √λ/2π. It is 0 for a value within its bound of zero, and negative for a negative one. */
  readonly frequencies?: number[];
  /** One unit vector for each eigenvalue. With a mass, XᵀMX = I. */
  readonly eigenvectors: Float64Array[];
  /** The problem is complex, so a vector holds 2n numbers: each real part, followed by its imaginary part. */
  readonly isComplex?: true;
  /** ‖Ax − λx‖/‖A‖, or with a mass ‖Kx − λMx‖/((‖K‖ + |λ|‖M‖)‖x‖). */
  readonly residuals: number[];
  /** How far each value may be from its eigenvalue, with rounding included. */
  readonly errorBounds: number[];
  readonly completeness: "passed" | "failed" | "skipped";
  /** What showed that none was missed. Absent where the check was skipped. */
  readonly checkedBy?: "inertia" | "probes" | "dense";
  /** The method that ran, or "dense" for a problem small enough to diagonalise. */
  readonly method: string;
  readonly backend: Backend;
  /** All products of A with one vector. */
  readonly matvecs: number;
  readonly work: Work;
  /** One record for each iteration. */
  readonly history: IterationRecord[];
  readonly parameters: MethodParameters;
  /** The estimate of ‖A‖₂ or ‖K‖₂ in the residuals. */
  readonly norm: number;
  readonly slices: number;
  readonly warnings: string[];
}

export type SvdOptions = Omit<SolveOptions, "mass" | "hertz" | "laplacian" | "bounds" | "startBlock">;

export interface SvdResult extends Omit<SolveResult, "eigenvalues" | "eigenvectors" | "frequencies" | "isComplex"> {
  /** Ascending, repeated by multiplicity. */
  readonly singularValues: number[];
  /** Orthonormal u and v with Av = σu. A residual is ‖(Av − σu, Aᵀu − σv)‖/(√2‖A‖). */
  readonly leftVectors: Float64Array[];
  readonly rightVectors: Float64Array[];
}

export interface DensityOptions extends RunOptions {
  /** Rademacher vectors. Default 32. */
  readonly probes?: number;
  /** Degree of the Chebyshev–Jackson series. Default: enough to resolve the interval or the bins. */
  readonly degree?: number;
}

export interface CountOptions extends DensityOptions {
  /** Count by inertia, which takes a factorisation at each end, or a few where an eigenvalue lies on it. */
  readonly exact?: boolean;
}

export interface CountEstimate {
  readonly count: number;
  /** From the spread of the probes; it leaves out the blur at the interval's ends. */
  readonly standardError: number;
  /** 0 for a count by inertia. */
  readonly degree: number;
  /** The count is by inertia, and rounding leaves no doubt of it. */
  readonly isExact: boolean;
  readonly matvecs: number;
  readonly warnings: string[];
}

export interface DensityOfStatesOptions extends DensityOptions {
  /** Default: the whole spectrum. */
  readonly interval?: Interval;
  /** Default 100. */
  readonly bins?: number;
}

export interface DensityOfStates {
  /** The bins + 1 edges of the equal bins. */
  readonly edges: number[];
  /** Estimated eigenvalues in each bin. */
  readonly counts: number[];
  readonly degree: number;
  readonly matvecs: number;
  readonly warnings: string[];
}
