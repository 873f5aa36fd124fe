/** A shortage of memory ends as an InputError: before the work where its size is known, and else when an allocation fails. */
import { MemoryError } from "./errors.ts";
import { node } from "./host.ts";
import { availableBytes, processLimit } from "./machine.ts";
import { isError } from "./realm.ts";

/** Less is never worth a look at the system. */
const TRIFLE = 1e6;

/** Of one typed array: 2³² in Node.js 20, and no limit in practice from Node.js 22 on. */
export const MOST_ELEMENTS: number = node?.getBuiltinModule("node:buffer").kMaxLength ?? 2 ** 32;

export const gigabytes = (bytes: number): string => `${(bytes / 1e9).toFixed(bytes < 1e8 ? 2 : 1)} GB`;

function whatIsFree(available: number = availableBytes()): string {
  const limit = processLimit();
  // The two readings are moments apart.
  const isTightest = limit && limit.left < available + 100 * TRIFLE;
  return `${gigabytes(available)} is free${isTightest ? ` under ${limit.name}` : ""}`;
}

export function requireMemory(bytes: number, subject: string, advice = ""): void {
  const available = bytes < TRIFLE ? TRIFLE : availableBytes();
  if (bytes <= available) return;
  const shortage = `${subject} needs about ${gigabytes(bytes)} of memory, and ${whatIsFree(available)}.`;
  throw new MemoryError(`${shortage} ${advice}`.trim());
}

/** How V8, Node.js and the addon say that memory was refused. */
const REFUSED = /allocation failed|could not (be )?allocate|(cannot|failed to) allocate|out of memory/i;
const REFUSED_CODES = ["ENOMEM", "ERR_MEMORY_ALLOCATION_FAILED", "Z_MEM_ERROR"];

/** Whether the error tells of a failed allocation. */
export function isShortage(error: unknown): boolean {
  if (!isError(error)) return false;
  if ("code" in error && REFUSED_CODES.includes(String(error.code))) return true;
  return error.name === "RangeError" && REFUSED.test(error.message);
}

/** An InputError that says that `subject` does not fit, if that is what the error means. Any other error is returned as it is. */
export function explainShortage(error: unknown, subject: string, advice = ""): unknown {
  if (!isError(error)) return error;
  const refusal = (fault: string): MemoryError =>
    new MemoryError(`${subject} ${fault} ${advice}`.trim(), { cause: error });
  const length = Number(/^Invalid typed array length: (\d+)$/.exec(error.message)?.[1]);
  if (length > MOST_ELEMENTS) {
    const [needed, most] = [length, MOST_ELEMENTS].map((count) => count.toLocaleString("en-US"));
    return refusal(`needs an array of ${needed} elements. The limit is ${most} here, and Node.js 22 lifts it.`);
  }
  return isShortage(error) ? refusal(`does not fit in memory: the system refused more, and ${whatIsFree()}.`) : error;
}

/** The same function, but that it throws or rejects with `explainShortage` of its errors. */
export function explainingShortage<Action extends (...values: never[]) => unknown>(
  action: Action,
  subject: string,
): Action {
  const fail = (error: unknown): never => {
    throw explainShortage(error, subject);
  };
  const explaining = (...values: never[]): unknown => {
    try {
      const result = action(...values);
      return result instanceof Promise ? result.catch(fail) : result;
    } catch (error) {
      return fail(error);
    }
  };
  return Object.defineProperty(explaining, "name", { value: action.name }) as Action;
}

/**
 * Why WebAssembly gets no memory under a limit of this process, if so. On a 64-bit machine V8 reserves 10 GB of address
 * space for each memory, however small, unless a flag has it check every access instead.
 */
export function wasmShortage(): string | undefined {
  if (!processLimit() || typeof WebAssembly === "undefined") return undefined;
  try {
    new WebAssembly.Memory({ initial: 1, maximum: 1 });
    return undefined;
  } catch {
    return WASM_SHORTAGE;
  }
}

export const WASM_SHORTAGE: string = `WebAssembly cannot reserve its memory${
  node ? ", which takes 10 GB of address space. Raise ulimit -v, or set NODE_OPTIONS=--disable-wasm-trap-handler." : "."
}`;

/** For a package that runs WebAssembly, and would end the process if that failed to start. */
export function requireWasmMemory(subject: string): void {
  const shortage = wasmShortage();
  if (shortage) throw new MemoryError(`${subject} needs WebAssembly. ${shortage}`);
}
