/** The caller's matrix, file or option cannot be used. The message names the cause. */
export class InputError extends Error {
  override readonly name = "InputError";
}

/** The input may be sound, but does not fit in memory. */
export class MemoryError extends InputError {}
