import type { Block } from "../../kernels/block.ts";
import type { RitzPairs } from "../numerics/ritz/pairs.ts";
import type { Run } from "../numerics/run.ts";
import type { SearchWindow } from "../numerics/window.ts";
import type { Settings } from "../problem/options.ts";
import type { MethodParameters } from "../problem/types.ts";

/** One round of the search: find the eigenpairs of the window that are orthogonal to the locked ones. */
export interface Round {
  readonly run: Run;
  readonly settings: Settings;
  readonly window: SearchWindow;
  /** Orthonormal eigenvectors from the rounds before. */
  readonly locked: Block;
  /** From 0. A later round means that the sizes before were too small, so a method raises them with it. */
  readonly index: number;
}

export interface RoundResult {
  /** Ritz pairs orthogonal to the locked vectors. Those near the window but outside make the completeness check cheap. */
  readonly pairs: RitzPairs;
  /** The method saw no unconverged eigenpair in the window. */
  readonly converged: boolean;
  /** Why another round would be of no use. */
  readonly failure?: string;
}

/** What a method would do, and at what cost. */
export interface Plan {
  readonly parameters: MethodParameters & { readonly subspace: number };
  /** By the cost model. */
  readonly seconds: number;
  /** Vectors of length n held at once. */
  readonly vectors: number;
  execute(): Promise<RoundResult>;
}

export interface Eigensolver {
  readonly name: string;
  /** Of the options that only some methods have, those that this one reads. */
  readonly options: readonly (keyof Settings)[];
  plan(round: Round): Plan;
}
