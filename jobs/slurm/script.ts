import { siblingCommand } from "../command.ts";

/** Settings that the tasks need also under `--export=NONE`. */
const CARRIED_VARIABLES = ["CJSS_BACKEND", "CJSS_CACHE_DIR", "CJSS_DATA_DIR", "CJSS_OFFLINE"];

/** With this file in its folder, the tasks of a submission do nothing. */
export const WITHDRAWN = "withdrawn";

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
    `[ ! -e "$folder/${WITHDRAWN}" ] || exit 0`,
    ...(ownOutput ? [] : ['exec >>"$folder/$SLURM_ARRAY_TASK_ID.log" 2>&1']),
    ...carried.map((name) => `export ${name}=${shellQuote(process.env[name] ?? "")}`),
    `exec ${siblingCommand(import.meta.url, "worker")
      .map(shellQuote)
      .join(" ")} "$folder" "$SLURM_ARRAY_TASK_ID"`,
    "",
  ].join("\n");
}
