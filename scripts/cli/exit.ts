/** Exit statuses. A command sets `process.exitCode` to one, or throws an `InputError` for `badInput`. */
export const ExitStatus = { internalError: 1, badInput: 2, incomplete: 3 } as const;
