import { InputError } from "../../matrix/errors.ts";
import type { ExpansionBudget } from "../stream/inflate.ts";

/** What the readers of one file share. */
export interface ReadContext {
  readonly signal?: AbortSignal;
  readonly budget: ExpansionBudget;
  /** The variable to read from a .mat file. */
  readonly variable?: string;
  readonly warn: (message: string) => void;
}

export const COMPLEX = "The matrix is complex; only real symmetric matrices are supported.";
export const SKEW = "The matrix is skew-symmetric; only real symmetric matrices are supported.";

/** Runs `action`, putting `place` before the message of an InputError. */
export function at<Result>(place: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    throw located(place, error);
  }
}

export function located(place: string, error: unknown): unknown {
  if (!(error instanceof InputError)) return error;
  return new InputError(`${place}${/^line \d/.test(error.message) ? "," : ":"} ${error.message}`);
}
