/**
 * Calls h5wasm, which a damaged file can send round in circles. It sees only a copy of the file in its own memory, so
 * a link in the file reaches nothing.
 */
import { setImmediate } from "node:timers/promises";
import { runInNewContext } from "node:vm";
import { type Dataset, File, ready } from "h5wasm";
import { InputError } from "../../runtime/errors.ts";
import type { ReadContext } from "./context.ts";

/** Processor time after which a call is going round in circles: this much, and 1 ms for each kilobyte that it reads. */
const FREE_MILLISECONDS = 5000;
const MOST_ATTEMPTS = 8;

export class UnreadableHdf5 extends Error {}

/** A timer ran out while the process was waiting for a processor, or was suspended. */
class KeptWaiting extends Error {}

export interface Guard {
  /** Runs calls of the library that read about `bytes` of numbers. */
  call<Result>(action: () => Result, bytes?: number): Result;
  /** Charges a dataset to the limit on decompressed data. */
  spend(dataset: Dataset): void;
  /** Lets other work and an abort come in. */
  pause(): Promise<void>;
}

let filesOpened = 0;

/** Only a timer can stop the library, so a read that was merely kept waiting starts again, with twice the time. */
export async function readHdf5File<Result>(
  bytes: Uint8Array,
  { budget, signal }: ReadContext,
  read: (file: File, guard: Guard) => Promise<Result>,
): Promise<Result> {
  const library = await ready;
  library.activate_throwing_error_handler();
  const charged = new Set<string>();
  for (let attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
    const guard: Guard = {
      call: (action, size = 0) => withTimer(action, FREE_MILLISECONDS + Math.ceil(size / 1000), 2 ** attempt),
      spend(dataset): void {
        const { total_size: count, size } = guard.call(() => dataset.metadata);
        if (!charged.has(dataset.path)) budget.spend(count * size);
        charged.add(dataset.path);
      },
      pause: () => setImmediate().then(() => signal?.throwIfAborted()),
    };
    // A new name, so that the library shares nothing with a call that was stopped.
    const name = `${filesOpened++}.mat`;
    library.FS.writeFile(name, bytes, { canOwn: true } as object);
    let file: File | undefined;
    try {
      file = guard.call(() => new File(name, "r"));
      return await read(file, guard);
    } catch (error) {
      if (!(error instanceof KeptWaiting)) throw error;
    } finally {
      try {
        guard.call(() => file?.close());
      } catch {
        // A stopped call can leave the file impossible to close, which says nothing about what was read.
      }
      library.FS.unlink(name);
    }
  }
  throw new InputError("The machine is too busy to read the file: it gives this process almost no processor time.");
}

function withTimer<Result>(action: () => Result, milliseconds: number, patience: number): Result {
  const before = process.cpuUsage();
  try {
    // Twice the time, since even an idle machine gives a process less than all of it.
    return runInNewContext("action()", { action }, { timeout: Math.min(2 * patience * milliseconds, 2 ** 31 - 1) });
  } catch (error) {
    const { user, system } = process.cpuUsage(before);
    const wasWaiting = Object(error).code === "ERR_SCRIPT_EXECUTION_TIMEOUT" && (user + system) / 1000 < milliseconds;
    throw wasWaiting ? new KeptWaiting() : new UnreadableHdf5("HDF5 cannot read the file.", { cause: error });
  }
}
