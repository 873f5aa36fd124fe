import { constants } from "node:os";

/** Time for the work to notice the abort and remove its unfinished files. */
const GRACE_MILLISECONDS = 700;

const controller = new AbortController();

/** Aborted by Ctrl-C or SIGTERM. Pass it to all long work and let the rejection through; the entry point ends quietly. */
export const interruptSignal: AbortSignal = controller.signal;

export function listenForInterrupts(): void {
  for (const name of ["SIGINT", "SIGTERM"] as const) {
    process.once(name, () => {
      process.exitCode = 128 + constants.signals[name];
      controller.abort(new Error("Interrupted."));
      setTimeout(() => process.kill(process.pid, name), GRACE_MILLISECONDS).unref();
    });
  }
}
