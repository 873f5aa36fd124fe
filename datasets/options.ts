export interface ReadOptions {
  /** Aborting rejects the promise with the signal's reason. */
  readonly signal?: AbortSignal;
  readonly onWarning?: (message: string) => void;
  /**
   * "graph": the entries are undirected edges, given once or in both directions, and bare text holds labels.
   * "matrix": bare text holds indices. By default, two columns are a graph and more are a matrix.
   */
  readonly readAs?: "matrix" | "graph";
  /** What the indices of bare text count from. Default: 0 if that occurs, else 1. */
  readonly indexBase?: 0 | 1;
}
