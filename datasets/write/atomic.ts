import { mkdir, open, realpath, rename, rm, stat, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { InputError } from "../../runtime/errors.ts";
import { isError } from "../../runtime/realm.ts";
import { errorCode, systemFault } from "../errors.ts";
import { removeAbandoned, temporaryPath } from "./temporary.ts";

type FileData = string | Uint8Array | Iterable<string | Uint8Array> | AsyncIterable<string | Uint8Array>;

/**
 * Writes a temporary file beside `path` and renames it, creating the folders. A reader, or a second writer, meets the
 * old file or a whole new one. `verify` sees the finished temporary file, and can stop the rename by throwing.
 * Temporary files that killed runs left in the folder are removed first.
 */
export async function writeFileAtomic(
  path: string,
  data: FileData,
  verify?: (temporaryPath: string) => Promise<void>,
): Promise<void> {
  // Renaming onto a symbolic link would replace the link and leave its target stale.
  const target = await realpath(path).catch(() => path);
  const temporary = await temporaryPath(dirname(target));
  try {
    // A device or a pipe, such as /dev/stdout, must be written to and not replaced.
    const existing = await stat(path).catch(() => undefined);
    if (existing && !existing.isFile()) return await writeFile(path, data);
    await mkdir(dirname(target), { recursive: true });
    await removeAbandoned(dirname(target));
    const file = await open(temporary, "wx");
    try {
      await writeFile(file, data);
      await file.datasync();
    } finally {
      await file.close();
    }
    await verify?.(temporary);
    await replace(temporary, target);
  } catch (error) {
    await rm(temporary, { force: true }).catch(() => undefined);
    const fault = isFileFault(error) && systemFault(error);
    throw fault ? new InputError(`Cannot write ${path}: ${fault}.`, { cause: error }) : error;
  }
}

/** Windows refuses for as long as a reader or a virus scanner has either file open. */
async function replace(temporary: string, target: string): Promise<void> {
  for (let wait = 10; ; wait *= 2) {
    try {
      return await rename(temporary, target);
    } catch (error) {
      const isHeld = process.platform === "win32" && /^(EPERM|EACCES|EBUSY)$/.test(errorCode(error) ?? "");
      if (!isHeld || wait > 5000) throw error;
      await sleep(wait);
    }
  }
}

/** Tells the faults of writing from those that the source of the data throws, such as a reset connection. */
function isFileFault(error: unknown): boolean {
  const call = isError(error) && "syscall" in error ? String(error.syscall) : "";
  return ["mkdir", "open", "write", "fdatasync", "close", "rename"].includes(call);
}
