/** The low end of a 3D Anderson model as n grows, and the size at which the peers' factorisations give up. */
import { generateMatrix } from "../../../datasets/generated/index.ts";
import { grouped, paragraph, table } from "../../../experiments/render/document.ts";
import { plain, products, significant } from "../../../experiments/render/numbers.ts";
import { quotient } from "../../../experiments/summary/ratios.ts";
import { countEigenvalues } from "../../../index.ts";
import type { CsrMatrix } from "../../../matrix/csr.ts";
import type { Interval } from "../../../solvers/problem/types.ts";
import { Arena, type Entrant, type Limits, type Problem, VALUE_LIMIT } from "../harness/arena.ts";
import { megabytes } from "../harness/memory.ts";
import type { Target } from "../harness/publish.ts";
import { crossCheck, csvRow, faultList, type Run, rightAnswer, timeEntry } from "../harness/run.ts";
import { installedPeers } from "../peers/peers.ts";
import type { Python } from "../peers/python.ts";
import { OUR_LIMITS, type Section } from "./section.ts";

interface Size {
  readonly problem: Problem;
  /** Ours first. */
  readonly runs: Run[];
}

const WANTED = 50;
/** The estimate may be off the wanted count by this factor. */
const CLOSE_ENOUGH = 1.15;
const DISORDER = 4;
/** Gershgorin's bound: six neighbours, and a diagonal within ±W/2. */
const BELOW_SPECTRUM = -6 - DISORDER / 2;
/** The clean lattice's band edge. Disorder moves a share of the spectrum below it. */
const BAND_EDGE = -6;
const SEARCH = { steps: 14, probes: 8, degree: 400 };
/** The most that the cost for one row may grow between the two largest sizes, as the vectors leave the caches. */
const GROWTH = { time: 2, memory: 1.25 };

export async function andersonScaling(
  sides: readonly number[],
  ours: Entrant,
  python: Python | undefined,
  peerLimits: Required<Limits>,
  folder: string,
): Promise<Section> {
  const sizes: Size[] = [];
  const givenUp = new Set<string>();
  for (const side of sides.toSorted((a, b) => a - b)) {
    const name = `anderson3d:${side},disorder=${DISORDER}`;
    const matrix = generateMatrix(name);
    const problem = { name, matrix, interval: await lowEnd(matrix, ours.threads) };
    const arena = await Arena.open(problem, folder);
    const own = arena.run(ours, OUR_LIMITS);
    const found = rightAnswer(own)?.eigenvalues ?? [];
    const standing = installedPeers(python, ours.threads, matrix)
      .map(([firstChoice]) => firstChoice)
      .filter((peer) => !givenUp.has(peer.name));
    const theirs = found.length > 0 ? await runPeers(problem, found, standing, peerLimits, folder) : [];
    for (const run of theirs) if (!run.answer) givenUp.add(run.solver);
    sizes.push({ problem, runs: crossCheck([own, ...theirs], VALUE_LIMIT * arena.norm) });
  }
  return {
    blocks: describe(sizes, peerLimits),
    targets: targetsOf(sizes),
    rows: sizes.flatMap(({ problem, runs }) => runs.map((run) => csvRow(problem, run))),
    right: sizes.every(({ runs }) => runs[0].outcome === "right"),
  };
}

/** An interval from below the spectrum that holds about `WANTED` eigenvalues, by bisection on the estimated count. */
async function lowEnd(matrix: CsrMatrix, threads: number): Promise<Interval> {
  const { steps, probes, degree } = SEARCH;
  let [low, high, end] = [BELOW_SPECTRUM, 0, BAND_EDGE];
  for (let step = 0; step < steps; step++) {
    const { count } = await countEigenvalues(matrix, [BELOW_SPECTRUM, end], { probes, degree, threads });
    if (count < WANTED * CLOSE_ENOUGH && count > WANTED / CLOSE_ENOUGH) break;
    [low, high] = count < WANTED ? [end, high] : [low, end];
    end = (low + high) / 2;
  }
  return [BELOW_SPECTRUM, end];
}

/** Shift-invert is slow with its shift far below the spectrum, so the peers are told where the spectrum begins. */
async function runPeers(
  problem: Problem,
  found: readonly number[],
  peers: readonly Entrant[],
  limits: Limits,
  folder: string,
): Promise<Run[]> {
  if (peers.length === 0) return [];
  const upper = problem.interval[1];
  const arena = await Arena.open({ ...problem, interval: [found[0] - (upper - found[0]) / 4, upper] }, folder);
  return peers.map((peer) => arena.run(peer, limits, found.length));
}

function costsPerRow({ problem, runs }: Size): { seconds?: number; bytes?: number } {
  const answer = rightAnswer(runs[0]);
  const { size } = problem.matrix;
  return {
    seconds: quotient(quotient(answer?.seconds, answer?.matvecs), size),
    bytes: quotient(answer?.peakBytes, size),
  };
}

function targetsOf(sizes: readonly Size[]): Target[] {
  if (sizes.length < 2) return [];
  const pair = sizes.slice(-2);
  const [small, large] = pair.map(costsPerRow);
  const span = `n = ${pair[1].problem.matrix.size} over n = ${pair[0].problem.matrix.size}`;
  return [
    {
      name: `Anderson: time per product and row, ${span}`,
      measured: quotient(large.seconds, small.seconds),
      side: "at most",
      bound: GROWTH.time,
    },
    {
      name: `Anderson: memory per row, ${span}`,
      measured: quotient(large.bytes, small.bytes),
      side: "at most",
      bound: GROWTH.memory,
    },
  ];
}

function describe(sizes: readonly Size[], limits: Required<Limits>): Section["blocks"] {
  const peers = [...new Set(sizes.flatMap(({ runs }) => runs.slice(1).map(({ solver }) => solver)))];
  const rows = sizes.map((size) => {
    const { problem, runs } = size;
    const answer = rightAnswer(runs[0]);
    const peerRuns = peers.map((name) => runs.find(({ solver }) => solver === name));
    return [
      plain(problem.matrix.size),
      plain(answer?.eigenvalues.length),
      timeEntry(runs[0]),
      products(answer?.matvecs),
      significant(3)(quotient(costsPerRow(size).seconds, 1e-9)),
      megabytes(answer?.peakBytes),
      ...peerRuns.flatMap((run) => [timeEntry(run), megabytes(run?.answer?.peakBytes)]),
    ];
  });
  const columns = [
    { title: "n" },
    { title: "count" },
    ...grouped("ours", "seconds", "products", "ns per product and row", "peak MB"),
    ...peers.flatMap((name) => grouped(name, "seconds", "peak MB")),
  ];
  const peerRule = paragraph(
    `A peer has ${limits.seconds} s and may allocate ${megabytes(limits.bytes)} MB. It is not run on the sizes after one that it ` +
      "gave up on. It is told where the spectrum begins, and SciPy the count too.",
  );
  return [
    table(`The lowest eigenpairs of a 3D Anderson model with disorder ${DISORDER}.`, columns, rows),
    ...(peers.length > 0 ? [peerRule] : []),
    ...faultList(sizes),
  ];
}
