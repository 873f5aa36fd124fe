import { type BigIntStats, statSync } from "node:fs";
import { resolve } from "node:path";
import { splitVariable } from "../../../datasets/load.ts";
import { writeFileAtomic } from "../../../datasets/write/atomic.ts";
import { InputError } from "../../../runtime/errors.ts";
import { clearStatus } from "../terminal.ts";

export const STDOUT = "-";

export function print(text: string): void {
  clearStatus();
  process.stdout.write(text);
}

export function printJson(value: object): void {
  print(`${JSON.stringify(value)}\n`);
}

export async function writeOutput(path: string, text: string): Promise<void> {
  if (path === STDOUT) print(text);
  else await writeFileAtomic(path, text);
}

/** Refuses, before the work, outputs that cannot be written or that would overwrite the matrix or each other. */
export async function checkOutputs(
  sources: readonly (string | undefined)[],
  outputs: Record<string, string | undefined>,
): Promise<void> {
  const files = sources.flatMap((source) =>
    source === undefined || source === STDOUT ? [] : [source, splitVariable(source).path],
  );
  const taken = new Map<string, string>(files.map((file) => [identify(file), "the matrix"]));
  for (const [flag, path] of Object.entries(outputs)) {
    if (path === undefined) continue;
    const other = taken.get(identify(path));
    if (other) throw new InputError(`--${flag} and ${other} both use ${path === STDOUT ? "standard output" : path}.`);
    taken.set(identify(path), `--${flag}`);
    if (path !== STDOUT) await checkWritable(path);
  }
}

function statOf(path: string): BigIntStats | undefined {
  try {
    return statSync(path, { bigint: true });
  } catch {
    return undefined;
  }
}

/** Equal for two names of one file. */
function identify(path: string): string {
  if (path === STDOUT) return path;
  const file = statOf(path);
  // Windows has file numbers beyond 2⁵³, none on some drives, and names that ignore case.
  if (file?.ino) return `${file.dev}:${file.ino}`;
  return process.platform === "win32" ? resolve(path).toLowerCase() : resolve(path);
}

/** Goes through all steps of a write but the final rename. */
async function checkWritable(path: string): Promise<void> {
  if (/[\\/]$/.test(path) || statOf(path)?.isFile() === false) {
    throw new InputError(`Cannot write ${path}: it is a folder or a device, not a file.`);
  }
  const rehearsal = new Error();
  await writeFileAtomic(path, "", () => Promise.reject(rehearsal)).catch((error: unknown) => {
    if (error !== rehearsal) throw error;
  });
}
