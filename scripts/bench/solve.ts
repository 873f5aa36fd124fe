/** `npm run bench`: whole solves, ours against SciPy's and SLEPc's. */
import { allocatedThreads } from "../../jobs/threads.ts";
import { positiveFlag } from "../cli/flags/numbers.ts";
import { intervalFlag } from "../cli/flags/solver.ts";
import { Arena, compileSolver, scratchFolder } from "./harness/arena.ts";
import { runBenchmark } from "./harness/command.ts";
import { publish } from "./harness/publish.ts";
import { installedPeers } from "./peers/peers.ts";
import { findPython } from "./peers/python.ts";
import { type Contest, holdContest } from "./solve/contest.ts";
import { findingsOf, METHODS } from "./solve/findings.ts";
import { selectProblems } from "./solve/problems.ts";

const FLAGS = {
  matrix: { type: "string", array: true, nargs: 1, describe: "A matrix; may be repeated (default: the paper's)" },
  interval: intervalFlag("interval", "A B (default: the interval of the paper's Table 2)"),
  limit: positiveFlag("limit", "Seconds after which a peer's run is stopped (default 100)"),
  trials: positiveFlag("trials", "Seconds on a matrix after which a solver starts no further run (default 10)"),
} as const;

await runBenchmark("npm run bench -- [options]\n\nTime whole solves against SciPy and SLEPc.", FLAGS, async (flags) => {
  const threads = flags.threads ?? allocatedThreads();
  const rules = { limitSeconds: flags.limit ?? 100, trialSeconds: flags.trials ?? 10 };
  const { problems, absent } = await selectProblems(flags.matrix, flags.interval);
  const python = flags.peers ? findPython(flags.python) : undefined;
  const [ours, folder] = [compileSolver(), scratchFolder()];
  const mostEntries = problems.reduce((a, b) => (b.matrix.values.length > a.matrix.values.length ? b : a));

  const contests: Contest[] = [];
  for (const problem of problems) {
    const entrants = METHODS.map((method) => ours(method, threads));
    if (problem === mostEntries && threads > 1) entrants.push(ours(METHODS[0], 1));
    const peers = installedPeers(python, threads, problem.matrix);
    contests.push(holdContest(await Arena.open(problem, folder), entrants, peers, rules));
  }
  await publish(flags.out, findingsOf(contests, absent), threads, python);
  return contests.every((contest) => contest.ours.every((run) => run.outcome === "right"));
});
