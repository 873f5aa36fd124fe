import { setImmediate } from "node:timers/promises";

/** Time for the work to notice the abort and remove its unfinished files. */
const GRACE_MILLISECONDS = 600;
const IS_WINDOWS = process.platform === "win32";
/** Windows never delivers SIGTERM, and has Ctrl-Break. */
const SIGNALS: readonly NodeJS.Signals[] = ["SIGINT", IS_WINDOWS ? "SIGBREAK" : "SIGTERM"];

const controller = new AbortController();

/** Aborted by Ctrl-C or SIGTERM. Pass it to all long work and let the rejection through; the entry point ends quietly. */
export const interruptSignal: AbortSignal = controller.signal;

export function listenForInterrupts(): void {
  for (const name of SIGNALS) process.on(name, interrupt);
}

/** Work that leaves nothing to clean up runs with no handler, so that Ctrl-C ends it even in the middle of a kernel. */
export async function killable<Value>(work: () => Promise<Value>): Promise<Value> {
  // A signal caught but not yet delivered would be lost with its handler. Two turns of the event loop hold one poll.
  await setImmediate();
  await setImmediate();
  interruptSignal.throwIfAborted();
  stopListening();
  try {
    return await work();
  } finally {
    listenForInterrupts();
  }
}

function stopListening(): void {
  for (const name of SIGNALS) process.off(name, interrupt);
}

function interrupt(name: NodeJS.Signals): void {
  stopListening();
  controller.abort(new Error("Interrupted."));
  // Dying of the signal, rather than exiting, also stops a shell loop around the command. Windows has no such death.
  const die = (): unknown => (IS_WINDOWS ? process.exit(130) : process.kill(process.pid, name));
  setTimeout(die, GRACE_MILLISECONDS).unref();
  process.once("exit", die);
}
