/** Ten times as many eigenvalues of a 3D Laplacian, from the low end and from the interior. */
import { closedFormSpectrum, generateMatrix } from "../../../datasets/generated/index.ts";
import { nameColumn, table } from "../../../experiments/render/document.ts";
import { fixed, plain, products, scientific } from "../../../experiments/render/numbers.ts";
import { quotient } from "../../../experiments/summary/ratios.ts";
import { InputError } from "../../../matrix/errors.ts";
import { Arena, type Entrant, type Problem } from "../harness/arena.ts";
import { megabytes } from "../harness/memory.ts";
import type { Target } from "../harness/publish.ts";
import { csvRow, faultList, type Run, secondsOf, timeEntry } from "../harness/run.ts";
import { OUR_LIMITS, type Section } from "./section.ts";

const COUNT_FACTOR = 10;
const TIME_FACTOR = 15;
/** Where the intervals begin, as the share of the eigenvalues below them. */
const PLACES = { "low end": 0, interior: 0.2 };
/** Values of the closed form that are closer than this are one repeated eigenvalue. */
const DISTINCT = 1e-9;

export async function countScaling(side: number, count: number, ours: Entrant, folder: string): Promise<Section> {
  const name = `laplacian3d:${side}`;
  const matrix = generateMatrix(name);
  const spectrum = [...(closedFormSpectrum(name) ?? [])];
  if (COUNT_FACTOR * count > matrix.size / 2) throw new InputError(`${name} is too small for a count of ${count}.`);
  const solves: { place: string; problem: Problem; run: Run }[] = [];
  const targets: Target[] = [];
  for (const [place, share] of Object.entries(PLACES)) {
    for (const wanted of [count, COUNT_FACTOR * count]) {
      const problem = { name, matrix, ...stretchOf(spectrum, Math.round(share * matrix.size), wanted) };
      solves.push({ place, problem, run: (await Arena.open(problem, folder)).run(ours, OUR_LIMITS) });
    }
    const [few, many] = solves.slice(-2);
    targets.push({
      name: `Laplacian, ${place}: time for ${many.problem.count} eigenvalues over that for ${few.problem.count}`,
      measured: quotient(secondsOf(many.run), secondsOf(few.run)),
      side: "at most",
      bound: TIME_FACTOR,
    });
  }

  const columns = ["count", "seconds", "products", "peak MB", "residual", "XᵀX − I"].map((title) => ({ title }));
  const rows = solves.map(({ place, problem, run }) => [
    place,
    `[${problem.interval.map(fixed(4)).join(", ")}]`,
    plain(problem.count),
    timeEntry(run),
    products(run.answer?.matvecs),
    megabytes(run.answer?.peakBytes),
    scientific(2)(run.residual),
    scientific(2)(run.orthogonality),
  ]);
  const caption = `The 3D Laplacian with n = ${matrix.size}. Values and multiplicities are checked against the closed form.`;
  return {
    blocks: [
      table(caption, [nameColumn("place"), nameColumn("interval"), ...columns], rows),
      ...faultList(solves.map(({ problem, run }) => ({ problem, runs: [run] }))),
    ],
    targets,
    rows: solves.map(({ problem, run }) => csvRow(problem, run)),
    right: solves.every(({ run }) => run.outcome === "right"),
  };
}

/** About `count` eigenvalues from the one at `first` on, with both ends of the interval in gaps. */
function stretchOf(spectrum: number[], first: number, count: number): Omit<Problem, "name" | "matrix"> {
  const nextGap = (from: number): number =>
    spectrum.findIndex((value, i) => i >= from && (i === 0 || value - spectrum[i - 1] > DISTINCT));
  const middleOfGap = (i: number): number => (i === 0 ? 0 : (spectrum[i - 1] + spectrum[i]) / 2);
  const from = nextGap(first);
  const to = nextGap(from + count);
  return { interval: [middleOfGap(from), middleOfGap(to)], count: to - from, eigenvalues: spectrum.slice(from, to) };
}
