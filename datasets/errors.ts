import { InputError } from "../runtime/errors.ts";
import { isError } from "../runtime/realm.ts";

/** A collection matrix is neither on disk nor to be downloaded. The message says why, and where to put the file. */
export class MatrixUnavailableError extends InputError {}

/** The code of a system, zlib or HTTP client error, such as "ENOENT". */
export function errorCode(error: unknown): string | undefined {
  return isError(error) && "code" in error && typeof error.code === "string" ? error.code : undefined;
}

/** A failed system call in words, such as "permission denied"; undefined for any other error. */
export function systemFault(error: unknown): string | undefined {
  if (!(isError(error) && "syscall" in error && "errno" in error)) return undefined;
  const { getSystemErrorMap } = process.getBuiltinModule("node:util");
  return getSystemErrorMap().get(Number(error.errno))?.[1] ?? error.message;
}
