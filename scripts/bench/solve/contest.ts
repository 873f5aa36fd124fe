/** All solvers on one problem. Each is run several times where time allows, and its fastest right run counts. */
import type { Arena, Entrant, Problem } from "../harness/arena.ts";
import { VALUE_LIMIT } from "../harness/arena.ts";
import { crossCheck, fastest, type Run, rightAnswer, secondsOf } from "../harness/run.ts";
import type { Variants } from "../peers/peers.ts";

interface Rules {
  /** A peer's run is stopped after this long. */
  readonly limitSeconds: number;
  /** A solver starts no further run on a problem once it has spent this long on it. */
  readonly trialSeconds: number;
}

export interface Contest {
  readonly problem: Problem;
  readonly ours: Run[];
  readonly peers: Run[];
}

const OUR_RUNS = 3;
const OUR_LIMIT_SECONDS = 3600;
/** A peer's run that takes this many times the fastest so far, and time to start up, cannot change the comparison. */
const HOPELESS = { factor: 2, startSeconds: 10 };

export function holdContest(
  arena: Arena,
  entrants: readonly Entrant[],
  peers: readonly Variants[],
  rules: Rules,
): Contest {
  const ours = entrants.map((entrant) => {
    const repeats = new Array<Entrant>(OUR_RUNS).fill(entrant);
    const runs = tryInTurn(repeats, rules, (each) => arena.run(each, { seconds: OUR_LIMIT_SECONDS }));
    return runs.find((run) => run.outcome !== "right") ?? fastest(runs);
  });

  const count = arena.problem.count ?? rightAnswer(fastest(ours))?.eigenvalues.length;
  let seconds = rules.limitSeconds;
  const runPeer = (entrant: Entrant): Run => {
    const run = arena.run(entrant, { seconds }, count);
    seconds = Math.min(seconds, Math.ceil(HOPELESS.factor * (secondsOf(run) ?? Infinity) + HOPELESS.startSeconds));
    return run;
  };
  const theirs = peers.map((variants) => fastest(tryInTurn(variants, rules, runPeer)));

  const checked = crossCheck([...ours, ...theirs], VALUE_LIMIT * arena.norm);
  return { problem: arena.problem, ours: checked.slice(0, ours.length), peers: checked.slice(ours.length) };
}

function tryInTurn(entrants: readonly Entrant[], { trialSeconds }: Rules, run: (entrant: Entrant) => Run): Run[] {
  const runs: Run[] = [];
  const end = performance.now() + 1000 * trialSeconds;
  for (const entrant of entrants) {
    runs.push(run(entrant));
    if (performance.now() > end) break;
  }
  return runs;
}
