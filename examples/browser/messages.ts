import type { DensityOfStates, Progress, Selection, SolveResult } from "../../browser.ts";

/** A file, or the name of a generated matrix. */
export type Source = File | string;

/** Without a selection, the worker answers with the density of states. */
export interface Request {
  readonly source: Source;
  readonly selection?: Selection;
}

export type Reply =
  | { readonly kind: "progress"; readonly progress: Progress }
  | { readonly kind: "warning" | "error"; readonly message: string }
  | { readonly kind: "density"; readonly density: DensityOfStates; readonly size: number }
  | { readonly kind: "result"; readonly result: SolveResult; readonly size: number };
