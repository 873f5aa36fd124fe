import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, beforeAll, vi } from "vitest";

const SCRIPT = fileURLToPath(new URL("cluster.sh", import.meta.url));

/** Runs a cluster for the tests of this file. */
export function useCluster() {
  let folder: string;
  beforeAll(() => {
    folder = mkdtempSync(join(tmpdir(), "cjss-slurm-"));
    process.env.SLURM_CONF = join(folder, "slurm.conf");
    execFileSync(SCRIPT, ["start", folder], { stdio: "inherit" });
  });
  afterAll(() => {
    execFileSync(SCRIPT, ["stop", folder], { stdio: "inherit" });
    rmSync(folder, { recursive: true });
  });
}

export function slurm(program: string, ...args: string[]) {
  return execFileSync(program, args, { encoding: "utf8" }).trim();
}

export function until<Value>(condition: () => Value) {
  return vi.waitUntil(condition, { timeout: 120_000, interval: 20 });
}

export function untilRunning(task: string) {
  return until(() => slurm("squeue", "--noheader", "--states=RUNNING", "--format=%i").split("\n").includes(task));
}
