/** The files that atomic writes go through. Each is named for its writer, so that one left by a killed run can be told. */
import { lstat, readdir, readFile, readlink, rm } from "node:fs/promises";
import { hostname } from "node:os";
import { join } from "node:path";
import { errorCode } from "../errors.ts";

/** The host, the process id and a random part. Releases wrote only the last. */
const NAME = /^\.cjss-(?:([0-9a-f]{12})-(\d+)-)?[0-9a-f]{16}\.tmp$/;
/** A process on another host cannot be asked after. A day without a write outlasts a stalled disk or a wrong clock. */
const SILENT_MILLISECONDS = 24 * 3600 * 1000;

/** Loaded at the first write, since most commands write no file. */
const crypto = (): typeof import("node:crypto") => process.getBuiltinModule("node:crypto");

let ownHost: Promise<string> | undefined;

/** Equal for processes that see the same process ids. Machines and containers can share a host name. */
function hostTag(): Promise<string> {
  ownHost ??= Promise.all([
    hostname(),
    readFile("/proc/sys/kernel/random/boot_id", "utf8").catch(() => ""),
    readlink("/proc/self/ns/pid").catch(() => ""),
  ]).then((parts) => crypto().createHash("sha256").update(parts.join("\n")).digest("hex").slice(0, 12));
  return ownHost;
}

export async function temporaryPath(folder: string): Promise<string> {
  return join(folder, `.cjss-${await hostTag()}-${process.pid}-${crypto().randomBytes(8).toString("hex")}.tmp`);
}

/** Removes the temporary files whose writers are gone. One that cannot be removed, such as another user's, stays. */
export async function removeAbandoned(folder: string): Promise<void> {
  for (const name of await readdir(folder).catch(() => [])) {
    const [isTemporary, host, pid] = NAME.exec(name) ?? [];
    if (!isTemporary) continue;
    const path = join(folder, name);
    const isAbandoned = host === (await hostTag()) ? hasExited(Number(pid)) : await isSilent(path);
    if (isAbandoned) await rm(path).catch(() => undefined);
  }
}

function hasExited(pid: number): boolean {
  try {
    // Signal 0 is not delivered. It only asks whether the process exists.
    process.kill(pid, 0);
    return false;
  } catch (error) {
    return errorCode(error) === "ESRCH";
  }
}

async function isSilent(path: string): Promise<boolean> {
  const file = await lstat(path).catch(() => undefined);
  return file !== undefined && Date.now() - file.mtimeMs > SILENT_MILLISECONDS;
}
