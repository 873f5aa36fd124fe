/** `npm run bench:kernels`: the native kernels against the machine's limits, SciPy and LAPACK. */
import { join } from "node:path";
import { loadMatrix } from "../../datasets/load.ts";
import { allocatedThreads } from "../../jobs/threads.ts";
import { loadAddon } from "../../kernels/native/addon.ts";
import { InputError } from "../../matrix/errors.ts";
import { positiveFlag, textFlag } from "../cli/flags/numbers.ts";
import { warn } from "../cli/terminal.ts";
import { scratchFolder } from "./harness/arena.ts";
import { runBenchmark } from "./harness/command.ts";
import { writeMatrix } from "./harness/exchange.ts";
import { publish } from "./harness/publish.ts";
import { STEPS, timeStep } from "./kernels/chebyshev.ts";
import { timeDense } from "./kernels/dense.ts";
import { findingsOf } from "./kernels/findings.ts";
import { timePeak, timeReads } from "./kernels/limits.ts";
import { peerSeconds, type Rig, type Timing } from "./kernels/timing.ts";
import { findPython } from "./peers/python.ts";

const FLAGS = {
  matrix: textFlag("matrix", "The sparse matrix (default SiH4)"),
  seconds: positiveFlag("seconds", "How long each kernel is sampled (default 0.5)"),
} as const;

await runBenchmark("npm run bench:kernels -- [options]\n\nTime the native kernels.", FLAGS, async (flags) => {
  const addon = loadAddon();
  if (!addon) throw new InputError('The native kernels are not compiled. Run "npm run build:native".');
  const { matrix, name } = await loadMatrix(flags.matrix ?? "SiH4", { onWarning: warn });
  const allThreads = flags.threads ?? allocatedThreads();
  const rig: Rig = { addon, python: flags.peers ? findPython(flags.python) : undefined, seconds: flags.seconds ?? 0.5 };
  const folder = scratchFolder();
  await writeMatrix(join(folder, "matrix"), matrix);
  const scipyProduct = peerSeconds(rig, 1, { kernel: "product", folder });

  const [best] = addon.instructionSets();
  const [limits, steps, dense]: Timing[][] = [await timeReads(rig, best), [], []];
  for (const instructionSet of addon.instructionSets().filter((set) => set === best || set === "avx2")) {
    for (const threads of new Set([1, allThreads])) {
      const setting = { instructionSet, threads };
      limits.push(await timePeak(rig, instructionSet, threads));
      for (const step of STEPS)
        steps.push({ ...(await timeStep(rig, matrix, step, setting)), peerSeconds: scipyProduct });
      if (instructionSet === best) dense.push(...(await timeDense(rig, matrix.size, setting)));
    }
  }
  await publish(flags.out, findingsOf(name, { limits, steps, dense }), allThreads, rig.python);
  return true;
});
