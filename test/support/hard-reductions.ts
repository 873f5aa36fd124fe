/** Seeded hard cases of the problems that are reduced to a real pencil. */
import { solve, svd } from "../../index.ts";
import { Dice, drawTrial, selectionFor } from "./hard-problems.ts";
import { complexFault, tripletFault, valueFault } from "./judge.ts";
import { withPhases, withSingularValues } from "./known-reductions.ts";
import { evenly, range, repeat } from "./known-spectra.ts";
import { judged, type Trial } from "./trials.ts";

export function runComplexTrial(seed: number): Promise<Trial> {
  const kind = new Dice(-seed >>> 0).pick("clusters", "graphs", "pencils", "penalties", "graded");
  const { known: real, selection, options, description, owesAnswer } = drawTrial(seed, { kind });
  const known = withPhases(real);
  return judged(`complex ${description}`, owesAnswer, async () => {
    const result = await solve(known.matrix, selection, { ...options, mass: known.mass });
    const allowance = 2 * (real.allowance ?? 0);
    return [
      result,
      () =>
        valueFault(result, known.spectrum, selection, allowance) ??
        (result.isComplex ? complexFault(result, known) : undefined),
    ];
  });
}

/** One mixing leaves AᵀA sparse enough to be used. */
export function runSingularTrial(seed: number, mixings = 2): Promise<Trial> {
  const dice = new Dice(seed);
  const { whole, pick, size } = dice;
  const count = Math.ceil(size() / 2);
  const few = () => pick(0, 0, whole(1, 5), whole(6, 40));
  const scale = pick(1, 1, 1e-20, 1e12);
  const values = [
    ...repeat(few(), 0),
    ...range(few()).map(() => 10 ** -dice.between(1, 17)),
    ...repeat(few(), 0.5),
    ...evenly(count + 1, 0.01, 1),
  ].map((value) => scale * value);
  const sides: [number, number] = [values.length, values.length + pick(0, 1, whole(2, 300))];
  const { matrix, spectrum } = withSingularValues(values, dice.chance(0.5) ? sides : [sides[1], sides[0]], mixings);
  const selection = selectionFor(dice, spectrum);
  const method = pick("auto", "auto", "auto", "shift-invert", "shift-invert", "lanczos");
  const options = {
    method,
    seed,
    threads: 1,
    slices: dice.chance(0.06) ? 3 : undefined,
    maxSeconds: method === "lanczos" ? 0.5 : undefined,
  };
  const description = `singular seed ${seed}: ${matrix.shape.join(" × ")}, ${JSON.stringify([selection, options])}`;
  return judged(description, method !== "lanczos", async () => {
    const result = await svd(matrix, selection, options);
    const asEigenvalues = { ...result, eigenvalues: result.singularValues };
    return [
      result,
      () => valueFault(asEigenvalues, spectrum, selection, 8 * Number.EPSILON * scale) ?? tripletFault(result, matrix),
    ];
  });
}
