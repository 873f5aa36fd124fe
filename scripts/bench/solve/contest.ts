/** All solvers on one problem. Each is run several times where time allows, and its fastest right run counts. */
import { totalmem } from "node:os";
import type { Interval, SolveOptions } from "../../../solvers/problem/types.ts";
import { type Arena, type Entrant, type Problem, TOLERANCE, VALUE_LIMIT } from "../harness/arena.ts";
import type { Command } from "../harness/child.ts";
import { crossCheck, fastest, type Run, rightAnswer, secondsOf } from "../harness/run.ts";
import { factorisers, peersFor } from "../peers/peers.ts";
import type { Python } from "../peers/python.ts";

interface Rules {
  readonly threads: number;
  readonly worker: Command;
  readonly python?: Python;
  readonly variants: readonly string[];
  /** Seconds after which a peer's run is stopped, and after which a solver starts no further run on a problem. */
  readonly limit: number;
  readonly trials: number;
}

export interface Contest {
  readonly problem: Problem;
  /** "auto", and the variants. */
  readonly ours: Readonly<Record<string, Run>>;
  readonly peers: Run[];
  /** One factorisation with its analysis, on one thread: ours, and then MUMPS's. */
  readonly factors: Run[];
}

export const VARIANTS: Readonly<Record<string, SolveOptions>> = {
  "shift-invert": { method: "shift-invert" },
  lanczos: { method: "lanczos" },
  cj: { method: "cj" },
  "one thread": { threads: 1 },
  wasm: { backend: "wasm" },
};

const OUR_RUNS = 3;
/** The check's norm is a lower bound and the solver's an upper one. */
const OUR_RESIDUAL = 1.05 * TOLERANCE;

/** A run that takes this long, with the time to start up, cannot change the comparison with one of `seconds`. */
const hopelessAfter = (seconds = Number.POSITIVE_INFINITY): number => Math.ceil(1.5 * seconds + 2);

export function holdContest(arena: Arena, rules: Rules): Contest {
  const { threads, worker, python } = rules;
  const inTurn = (entrants: readonly Entrant[], run: (entrant: Entrant) => Run): Run[] => {
    const end = performance.now() + 1000 * rules.trials;
    return entrants.flatMap((entrant, i) => (i === 0 || performance.now() < end ? [run(entrant)] : []));
  };
  const runOurs = (name: string, options: SolveOptions, seconds: number, shift?: number): Run => {
    const request = { shift, options: { threads, ...options } };
    const entrant = {
      name,
      setup: "",
      threads: request.options.threads,
      command: worker,
      residualLimit: OUR_RESIDUAL,
      request,
    };
    let last: Run | undefined;
    const runs = inTurn(new Array(OUR_RUNS).fill(entrant), (each) => {
      last = last && last.outcome !== "right" ? last : arena.run(each, { seconds });
      return last;
    });
    return runs.find(({ outcome }) => outcome === "wrong") ?? fastest(runs);
  };
  const ours: Record<string, Run> = { auto: runOurs("auto", {}, 3600) };
  for (const name of rules.variants)
    ours[name] = runOurs(name, VARIANTS[name], VARIANTS[name].method ? hopelessAfter(secondsOf(ours.auto)) : 3600);

  const found = rightAnswer(ours.auto)?.eigenvalues;
  if (!python || !found) return { problem: arena.problem, ours, peers: [], factors: [] };
  const told = { count: found.length, enclosure: arena.problem.enclosure ?? around(found) };
  const limits = { seconds: rules.limit, bytes: totalmem() / 2 };
  const runPeer = (entrant: Entrant): Run => {
    const run = arena.run({ ...entrant, request: { ...entrant.request, ...told } }, limits);
    limits.seconds = Math.min(limits.seconds, hopelessAfter(secondsOf(run)));
    return run;
  };
  const theirs = peersFor(arena.problem, python, threads).map((entrants) => fastest(inTurn(entrants, runPeer)));
  const [auto, ...peers] = crossCheck([ours.auto, ...theirs], VALUE_LIMIT * arena.valueScale);

  const shift = (told.enclosure[0] + told.enclosure[1]) / 2;
  const mumps = factorisers(arena.problem, python).map((entrant) =>
    arena.run({ ...entrant, request: { ...entrant.request, shift } }, limits),
  );
  const factors = mumps.length > 0 ? [runOurs("LDLᵀ", { threads: 1 }, 3600, shift), ...mumps] : [];
  return { problem: arena.problem, ours: { ...ours, auto }, peers, factors };
}

/** For the lowest or nearest values: a peer is told where they lie, though ours is not. */
function around(values: readonly number[]): Interval {
  const [first, last] = [values[0], values[values.length - 1]];
  return [first - 1e-6 * (last - first), last + 1e-6 * (last - first)];
}
