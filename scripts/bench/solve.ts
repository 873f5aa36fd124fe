/** `npm run bench`: whole solves, ours against SciPy's and SLEPc's. */
import { allocatedThreads } from "../../jobs/threads.ts";
import { positiveFlag, textFlag } from "../cli/flags/numbers.ts";
import { intervalFlag } from "../cli/flags/solver.ts";
import { Arena, compileWorker, scratchFolder } from "./harness/arena.ts";
import { runBenchmark } from "./harness/command.ts";
import { publish } from "./harness/publish.ts";
import { findPython } from "./peers/python.ts";
import { type Contest, holdContest, VARIANTS } from "./solve/contest.ts";
import { findingsOf } from "./solve/findings.ts";
import { givenProblems, SUITES } from "./solve/problems.ts";

const FLAGS = {
  suite: { type: "string", array: true, choices: Object.keys(SUITES), default: ["paper", "field", "other"] },
  only: textFlag("only", "A pattern for the names of the problems to run"),
  matrix: { type: "string", array: true, nargs: 1, describe: "A matrix in place of the suites; may be repeated" },
  interval: intervalFlag("interval", "A B, for --matrix (default: that of the paper's Table 2)"),
  variants: {
    type: "string",
    array: true,
    choices: Object.keys(VARIANTS),
    describe: "Ours beside auto (default: all)",
  },
  limit: positiveFlag("limit", "Seconds after which a peer's run is stopped (default 100)"),
  trials: positiveFlag("trials", "Seconds on a problem after which a solver starts no further run (default 10)"),
} as const;

await runBenchmark("npm run bench -- [options]\n\nTime whole solves against SciPy and SLEPc.", FLAGS, async (flags) => {
  const threads = flags.threads ?? allocatedThreads();
  const python = flags.peers ? findPython(flags.python) : undefined;
  const variants = flags.variants ?? Object.keys(VARIANTS);
  const rules = {
    threads,
    python,
    variants,
    worker: compileWorker(),
    limit: flags.limit ?? 100,
    trials: flags.trials ?? 10,
  };
  const folder = scratchFolder();
  let isRight = true;
  for (const suite of flags.matrix ? ["given"] : flags.suite) {
    const contests: Contest[] = [];
    for (const [name, load] of flags.matrix ? givenProblems(flags.matrix, flags.interval) : SUITES[suite]()) {
      const problem = name.match(flags.only ?? "") && (await load());
      if (problem) contests.push(holdContest(await Arena.open({ name, ...problem }, folder), rules));
    }
    if (contests.length > 0) await publish(flags.out, findingsOf(suite, contests), threads, python);
    isRight &&= contests.every(
      ({ ours }) => ours.auto.outcome === "right" && Object.values(ours).every(({ outcome }) => outcome !== "wrong"),
    );
  }
  return isRight;
});
