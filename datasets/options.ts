export interface ReadOptions {
  /** Aborting rejects the promise with the signal's reason. */
  readonly signal?: AbortSignal;
  readonly onWarning?: (message: string) => void;
}
