import { createRequire } from "node:module";
import { extname } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

/** Settings that the tasks need also under `--export=NONE`. */
const CARRIED_VARIABLES = ["CJSS_BACKEND", "CJSS_CACHE_DIR", "CJSS_DATA_DIR", "CJSS_OFFLINE"];

/** One shell word that stands for `text`, whatever it holds. */
export function shellQuote(text: string): string {
  return `'${text.replaceAll("'", `'\\''`)}'`;
}

/**
 * The script that runs task $SLURM_ARRAY_TASK_ID of the submission in `folder`. It opens the log itself, because sbatch
 * gives % and \ in `--output` a meaning.
 */
export function batchScript(folder: string, { ownOutput }: { ownOutput: boolean }): string {
  const carried = CARRIED_VARIABLES.filter((name) => process.env[name] !== undefined);
  return [
    "#!/bin/sh",
    "set -eu",
    `folder=${shellQuote(folder)}`,
    ...(ownOutput ? [] : ['exec >>"$folder/$SLURM_ARRAY_TASK_ID.log" 2>&1']),
    ...carried.map((name) => `export ${name}=${shellQuote(process.env[name] ?? "")}`),
    `exec ${workerCommand().map(shellQuote).join(" ")} "$folder" "$SLURM_ARRAY_TASK_ID"`,
    "",
  ].join("\n");
}

/** In a checkout the worker is TypeScript, and needs the loader that runs this module. */
function workerCommand(): string[] {
  const extension = extname(import.meta.url);
  const worker = fileURLToPath(new URL(`worker${extension}`, import.meta.url));
  if (extension !== ".ts") return [process.execPath, worker];
  return [process.execPath, "--import", pathToFileURL(createRequire(import.meta.url).resolve("tsx")).href, worker];
}
