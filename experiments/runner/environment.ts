import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { arch, availableParallelism, cpus, platform } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { packageVersion } from "../../datasets/version.ts";
import { availableBackend } from "../../kernels/select.ts";
import type { Environment } from "../types.ts";

/** The code that a measurement runs. Someone at work on a solver changes it without changing the version. */
const MEASURED_CODE = [
  "../../matrix/",
  "../../kernels/",
  "../../solvers/",
  "../instruments/",
  "../outside/",
  "../paper/",
];

let code: string | undefined;

export function currentEnvironment(threads: number): Environment {
  code ??= digestOfCode(MEASURED_CODE.map((folder) => fileURLToPath(new URL(folder, import.meta.url))));
  return {
    version: packageVersion(),
    code,
    backend: availableBackend(),
    threads,
    cpu: cpus().at(0)?.model.trim() || "unknown",
    cores: availableParallelism(),
    platform: `${platform()}-${arch()}`,
    node: process.versions.node,
  };
}

export function digestOfCode(folders: readonly string[]): string {
  const hash = createHash("sha256");
  for (const folder of folders) {
    const files = readdirSync(folder, { recursive: true, encoding: "utf8" });
    for (const file of files.filter((name) => /\.(ts|js|cc|h)$/.test(name)).sort()) {
      hash.update(readFileSync(join(folder, file)));
    }
  }
  return hash.digest("hex").slice(0, 12);
}
