/** All solvers on one problem. Each is run several times where time allows, and its fastest right run counts. */
import { totalmem } from "node:os";
import type { SolveOptions } from "../../../solvers/problem/options.ts";
import type { Interval } from "../../../solvers/problem/types.ts";
import { type Arena, type Entrant, TOLERANCE, VALUE_LIMIT } from "../harness/arena.ts";
import type { Command } from "../harness/child.ts";
import type { Problem } from "../harness/problem.ts";
import type { Rig } from "../harness/publish.ts";
import { crossCheck, fastest, type Run, rightAnswer, secondsOf } from "../harness/run.ts";
import { factorisers, peersFor } from "../peers/peers.ts";

interface Rules extends Rig {
  readonly worker: Command;
  readonly instructionSet?: string;
  readonly variants: readonly string[];
  /** Seconds after which a peer's run is stopped, and after which it starts no further run on a problem. */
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

const OUR_RUNS = 5;
/** The check's norm is a lower bound and the solver's an upper one. */
const OUR_RESIDUAL = 1.05 * TOLERANCE;

/** A run that takes this long, with the time to start up, cannot change the comparison with one of `seconds`. */
const hopelessAfter = (seconds = Number.POSITIVE_INFINITY): number => Math.ceil(1.5 * seconds + 2);

/** The first entrant, and as many more as are essential or start within the time. */
function inTurn(entrants: readonly Entrant[], seconds: number, run: (entrant: Entrant) => Run): Run[] {
  const [runs, end]: [Run[], number] = [[], performance.now() + 1000 * seconds];
  for (const [i, entrant] of entrants.entries()) {
    runs.push(run(entrant));
    if (performance.now() > end && !entrants[i + 1]?.isEssential) break;
  }
  return runs;
}

/**
 * In rounds, so that the machine's drift falls on all alike, until the first has solved for `trials` seconds. A run without
 * a right answer is its solver's last, and a wrong one counts against it.
 */
function runOurs(
  arena: Arena,
  rules: Rules,
  variants: Record<string, SolveOptions>,
  shift?: number,
): Record<string, Run> {
  const { worker: command, instructionSet } = rules;
  const all = Object.entries(variants).map(([name, given]) => ({
    name,
    options: { threads: rules.threads, ...given },
    runs: [] as Run[],
  }));
  const first = all[0].runs;
  const spent = (): number => first.reduce((sum, run) => sum + (secondsOf(run) ?? Number.POSITIVE_INFINITY), 0);
  while (first.length < OUR_RUNS && spent() < rules.trials) {
    // A run is slower where memory has lain idle, as after a long one, so no variant keeps its place.
    const order = first.length % 2 === 0 ? all : all.toReversed();
    for (const { name, options, runs } of order.filter(({ runs }) => runs.every(rightAnswer))) {
      const entrant = {
        name,
        setup: instructionSet ?? "",
        threads: options.threads,
        command,
        residualLimit: OUR_RESIDUAL,
      };
      const seconds = options.method ? hopelessAfter(secondsOf(first[0])) : 3600;
      runs.push(arena.run({ ...entrant, request: { shift, options, instructionSet } }, { seconds }));
    }
  }
  return Object.fromEntries(
    all.map(({ name, runs }) => [name, runs.find(({ outcome }) => outcome === "wrong") ?? fastest(runs)]),
  );
}

export function holdContest(arena: Arena, rules: Rules): Contest {
  const { threads, python } = rules;
  const ours = runOurs(arena, rules, {
    auto: {},
    ...Object.fromEntries(rules.variants.map((name) => [name, VARIANTS[name]])),
  });

  const found = rightAnswer(ours.auto)?.eigenvalues;
  if (!python || !found) return { problem: arena.problem, ours, peers: [], factors: [] };
  const told = { count: found.length, enclosure: arena.problem.enclosure ?? around(found) };
  const limits = { seconds: rules.limit, bytes: totalmem() / 2 };
  const shift = (told.enclosure[0] + told.enclosure[1]) / 2;
  const mumps = factorisers(arena.problem, python).map((entrant) =>
    arena.run({ ...entrant, request: { ...entrant.request, shift } }, limits),
  );
  const factors = mumps.length > 0 ? [runOurs(arena, rules, { LDLᵀ: { threads: 1 } }, shift).LDLᵀ, ...mumps] : [];

  const runPeer = (entrant: Entrant): Run => {
    const run = arena.run({ ...entrant, request: { ...entrant.request, ...told } }, limits);
    limits.seconds = Math.min(limits.seconds, hopelessAfter(secondsOf(run)));
    return run;
  };
  const settings = peersFor(arena.problem, python, threads, mumps.length > 0 ? fastest(mumps).setup : undefined);
  const theirs = settings.map((entrants) => fastest(inTurn(entrants, rules.trials, runPeer)));
  const [auto, ...peers] = crossCheck([ours.auto, ...theirs], VALUE_LIMIT * arena.valueScale);
  return { problem: arena.problem, ours: { ...ours, auto }, peers, factors };
}

/** For the lowest or nearest values: a peer is told where they lie, though ours is not. */
function around(values: readonly number[]): Interval {
  const [first, last] = [values[0], values[values.length - 1]];
  return [first - 1e-6 * (last - first), last + 1e-6 * (last - first)];
}
