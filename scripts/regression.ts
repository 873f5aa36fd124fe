/** `npm run regression`: exits with 1 when a count or a speedup of Table 6 has left the band around the baseline. */
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import yargs from "yargs/yargs";
import { comparisonTable, departures, faultsOf, loadBaseline, rerun, saveBaseline } from "../experiments/regression.ts";
import { toText } from "../experiments/render/terminal.ts";
import { localExecutor } from "../jobs/local.ts";
import { threadsFlag } from "./cli/flags/executor.ts";
import { interruptSignal, listenForInterrupts } from "./cli/interrupt.ts";
import { print } from "./cli/output/files.ts";
import { note, showJobs } from "./cli/terminal.ts";

const BASELINE = fileURLToPath(new URL("regression-baseline.json", import.meta.url));

const { update, threads } = yargs(process.argv.slice(2))
  .usage("npm run regression -- [--update]\n\nRerun Table 6 and compare its counts with the baseline.")
  .options({ update: { type: "boolean", describe: "Make this run the baseline" }, ...threadsFlag })
  .version(false)
  .strict()
  .parseSync();

listenForInterrupts();
const baseline = update && !existsSync(BASELINE) ? [] : await loadBaseline(BASELINE);
const run = await rerun({
  executor: localExecutor({ threads }),
  signal: interruptSignal,
  onProgress: showJobs("cells"),
});
print(toText([comparisonTable(run, baseline)]));
for (const matrix of run.absent) note(`${matrix} is left out: no good copy is in CJSS_DATA_DIR or the cache.`);

const faults = update ? faultsOf(run) : departures(run, baseline);
for (const fault of faults) note(fault);
if (faults.length > 0) {
  note(update ? "The baseline is unchanged." : "Failed. If the change is meant, run: npm run regression -- --update");
  process.exitCode = 1;
} else if (update) {
  await saveBaseline(BASELINE, run, baseline);
  note("The baseline is updated.");
} else note("Passed.");
