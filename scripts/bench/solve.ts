/** `npm run bench`: whole solves, ours against SciPy's and SLEPc's. */
import { intervalFlag, positiveFlag, textFlag } from "../cli/flags/numbers.ts";
import { Arena } from "./harness/arena.ts";
import { scratchFolder } from "./harness/child.ts";
import { runBenchmark } from "./harness/command.ts";
import { compileWorker } from "./harness/compile.ts";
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
  loops: textFlag("loops", "Hold our kernels to this instruction set, such as avx2"),
  limit: positiveFlag("limit", "Seconds after which a peer's run is stopped (default 100)"),
  trials: positiveFlag("trials", "Seconds on a problem after which a solver starts no further run (default 10)"),
} as const;

await runBenchmark(
  "npm run bench -- [options]\n\nTime whole solves against SciPy and SLEPc.",
  FLAGS,
  async (flags, rig) => {
    const { variants = Object.keys(VARIANTS), limit = 100, trials = 10, loops: instructionSet } = flags;
    const rules = { ...rig, variants, limit, trials, instructionSet, worker: await compileWorker() };
    const folder = scratchFolder();
    let isRight = true;
    for (const suite of flags.matrix ? ["given"] : flags.suite) {
      const contests: Contest[] = [];
      for (const [name, load] of flags.matrix ? givenProblems(flags.matrix, flags.interval) : SUITES[suite]()) {
        const problem = name.match(flags.only ?? "") && (await load());
        if (problem) contests.push(holdContest(await Arena.open({ name, ...problem }, folder), rules));
      }
      if (contests.length > 0) await rig.publish(findingsOf(suite, contests, instructionSet));
      isRight &&= contests.every(
        ({ ours }) => ours.auto.outcome === "right" && Object.values(ours).every(({ outcome }) => outcome !== "wrong"),
      );
    }
    return isRight;
  },
);
