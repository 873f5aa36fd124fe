/** The memory and the cores that this process may use. Slurm and containers limit both through Linux's cgroups. */
import { node } from "./host.ts";

/** A browser does not tell, and gives WebAssembly this much at most. */
const BROWSER_BYTES = 4e9;
const UNLIMITED = Number.POSITIVE_INFINITY;

/** The text of a file, or "" if there is none. */
export type ReadText = (path: string) => string;

const readText: ReadText = (path) => {
  try {
    return node?.getBuiltinModule("node:fs").readFileSync(path, "utf8") ?? "";
  } catch {
    return "";
  }
};

/** The folders of this process's cgroup and of all above it, for a controller of version 1 or the tree of version 2. */
function cgroupFolders(controller: string, read: ReadText): string[] {
  const groups = read("/proc/self/cgroup")
    .split("\n")
    .map((line) => /^\d+:([^:]*):(.*)$/.exec(line) ?? []);
  const [, names, path] =
    groups.find(([, own]) => own?.split(",").includes(controller)) ?? groups.find(([, own]) => own === "") ?? [];
  if (path === undefined) return [];
  for (const line of read("/proc/self/mountinfo").split("\n")) {
    const [[, , , root, mount], [type, , options] = []] = line.split(" - ").map((half) => half.split(" "));
    if (!(names ? type === "cgroup" && options.split(",").includes(controller) : type === "cgroup2")) continue;
    // A container mounts its own group as the top.
    const steps = (path.startsWith(root) ? path.slice(root.length) : "").split("/").filter(Boolean);
    return Array.from({ length: steps.length + 1 }, (_, depth) => [mount, ...steps.slice(0, depth)].join("/"));
  }
  return [];
}

/** What the tightest memory limit leaves. Cached files count as free, since the kernel drops them when it must. */
export function cgroupBytes(read: ReadText = readText, folders: string[] = cgroupFolders("memory", read)): number {
  const left = folders.map((folder) => {
    const limit = Number.parseInt(read(`${folder}/memory.max`) || read(`${folder}/memory.limit_in_bytes`), 10);
    if (!(limit < 2 ** 60)) return UNLIMITED;
    const used = Number(read(`${folder}/memory.current`) || read(`${folder}/memory.usage_in_bytes`));
    const statistics = read(`${folder}/memory.stat`);
    const prefix = statistics.includes("total_") ? "total_" : "";
    const cached = [...statistics.matchAll(new RegExp(`^${prefix}(?:in)?active_file (\\d+)`, "gm"))];
    return Math.max(
      0,
      cached.reduce((bytes, [, more]) => bytes + Number(more), limit - used),
    );
  });
  return Math.min(...left);
}

/** The tightest quota of processor time, in cores. */
export function cgroupCores(read: ReadText = readText): number {
  const quotas = cgroupFolders("cpu", read).map((folder) => {
    const text =
      read(`${folder}/cpu.max`) || `${read(`${folder}/cpu.cfs_quota_us`)} ${read(`${folder}/cpu.cfs_period_us`)}`;
    const [quota, period] = text.split(/\s+/).map(Number);
    // A thread more than the quota would stall all of them.
    return quota > 0 ? Math.max(1, Math.floor(quota / period)) : UNLIMITED;
  });
  return Math.min(...quotas);
}

/** Each limit's name in /proc/self/limits, the field of /proc/self/status that counts against it, and its flag. */
const PROCESS_LIMITS = [
  ["address space", "VmSize", "ulimit -v"],
  ["data size", "VmData", "ulimit -d"],
];
/** Left for JavaScript's heap and the stacks of threads, up to half of the rest. V8 ends the process when its heap cannot grow. */
const HEAP_BYTES = 128e6;

/** The tighter of Linux's limits on this process, with the bytes that it leaves. Pages count even if never touched. */
export function processLimit(read: ReadText = readText): { name: string; left: number } | undefined {
  const limits = read("/proc/self/limits");
  const all = PROCESS_LIMITS.flatMap(([resource, field, name]) => {
    const limit = new RegExp(`^Max ${resource} +(\\d+)`, "m").exec(limits)?.[1];
    if (limit === undefined) return [];
    const kilobytes = new RegExp(`^${field}:\\s+(\\d+)`, "m").exec(read("/proc/self/status"))?.[1] ?? 0;
    const unused = Math.max(0, Number(limit) - 1024 * Number(kilobytes));
    return [{ name, left: Math.max(unused - HEAP_BYTES, unused / 2) }];
  });
  return all.sort((a, b) => a.left - b.left)[0];
}

let limitedFolders: string[] | undefined;
let cores: number | undefined;

/** Bytes that this process can still take. */
export function availableBytes(): number {
  if (!node) return BROWSER_BYTES;
  const os = node.getBuiltinModule("node:os");
  // Only Linux counts its reclaimable caches as free.
  if (node.platform !== "linux") return os.totalmem() - node.memoryUsage.rss();
  limitedFolders ??= cgroupFolders("memory", readText).filter((folder) => cgroupBytes(readText, [folder]) < UNLIMITED);
  const allowed = (node.constrainedMemory() || UNLIMITED) - node.memoryUsage.rss();
  return Math.min(os.freemem(), allowed, cgroupBytes(readText, limitedFolders), processLimit()?.left ?? UNLIMITED);
}

/** The cores that Slurm has allocated. They count also where the cluster does not bind tasks to cores. */
export function slurmCores(environment: Record<string, string | undefined> = node?.env ?? {}): number {
  const allocated = Number(environment.SLURM_CPUS_PER_TASK || environment.SLURM_CPUS_ON_NODE);
  return Number.isInteger(allocated) && allocated > 0 ? allocated : UNLIMITED;
}

export function availableCores(): number {
  cores ??= node ? Math.min(node.getBuiltinModule("node:os").availableParallelism(), cgroupCores()) : 1;
  return Math.min(cores, slurmCores());
}
