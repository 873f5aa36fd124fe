import type { Block } from "../../kernels/block.ts";
import type { FactorSize } from "../../kernels/factor/ldl.ts";
import type { Eigenpair } from "../numerics/eigenpairs.ts";
import type { RitzPairs } from "../numerics/ritz/pairs.ts";
import type { Run } from "../numerics/run.ts";
import type { SearchWindow } from "../numerics/window.ts";
import type { Settings } from "../problem/options.ts";
import type { Wanted } from "../problem/selection.ts";
import type { Interval, MethodParameters, SolveResult } from "../problem/types.ts";

/** A method. It is told a task, and says what it would cost before it runs. */
export interface Eigensolver<Task, Result> {
  readonly name: string;
  /** Of the options that only some methods have, those that this one reads. */
  readonly options: readonly (keyof Settings)[];
  plan(task: Task): Plan<Result>;
}

export interface Plan<Result> {
  readonly parameters: MethodParameters & { readonly subspace: number };
  /** By the cost model. */
  readonly seconds: number;
  /** Vectors of length n held at once, or their worth. */
  readonly vectors: number;
  execute(): Promise<Result>;
}

/** It finds pairs from products alone, so the search runs it in rounds and checks that none is left. */
export type FilterMethod = Eigensolver<Round, RoundResult>;

/** It takes the whole request, and knows by itself that none is left. */
export type DirectMethod = Eigensolver<Request, Solution>;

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

export interface Request {
  readonly run: Run;
  readonly settings: Settings;
  readonly wanted: Wanted;
  /** The best guess of how many pairs that is. */
  readonly count: number;
  /** Of K − σM, for a method that factorises. */
  readonly factor?: FactorSize;
}

/** What a search found, before the wanted pairs are picked from it and certified. */
export interface Solution
  extends Pick<SolveResult, "status" | "message" | "completeness" | "checkedBy" | "method" | "parameters"> {
  /** Ascending: the wanted pairs, and perhaps some neighbours. */
  readonly pairs: readonly Eigenpair[];
  readonly errorBounds: readonly number[];
  /** The norm of the standard form, or a stand-in: the scale of the slack at an interval's ends. */
  readonly norm: number;
  /** How far from zero the search saw no eigenvalue but these pairs. */
  readonly clearance: number;
  /** The last wanted value has more copies than were found. */
  readonly hasMoreCopies?: boolean;
}

/** How far a complete interval reaches from zero, on the side where it reaches further. */
export function reachOf(interval: Interval): number {
  const ends = interval.filter(Number.isFinite).map(Math.abs);
  return ends.length > 0 ? Math.max(...ends) : Number.POSITIVE_INFINITY;
}
