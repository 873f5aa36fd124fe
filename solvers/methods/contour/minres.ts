import { type Block, zeros } from "../../../kernels/block.ts";
import type { Context } from "../../numerics/context.ts";
import { ColumnLanczos } from "../../numerics/krylov/column-lanczos.ts";
import type { Complex } from "./complex.ts";
import { ShiftedQr } from "./shifted-qr.ts";

/** Steps gathered before the solutions are updated, which then pass through memory once for all of them. */
const BATCH = 16;
const RING = BATCH + 1;
const SLOTS_PER_SHIFT = 6;

export interface ShiftedSolutions {
  /** For each shift and column: the steps that a solve on its own would take, and its final relative residual. */
  readonly solves: readonly (readonly Pick<ShiftedQr, "steps" | "residual">[])[];
  /** Writes the real and imaginary parts of one shift's solutions. It works until the operator is next used. */
  read(shift: number, re: Block, im: Block): void;
}

export function minresSlots(shifts: number): number {
  return RING + SLOTS_PER_SHIFT * shifts;
}

/**
 * Solves (A − zI)X = B for every shift z by MINRES. One Lanczos run for each column serves all the shifts, and each
 * solve stops at the step at which it meets the tolerance.
 */
export async function shiftedMinres(
  context: Context,
  right: Block,
  shifts: readonly Complex[],
  { tolerance, maxSteps }: { tolerance: number; maxSteps: number },
): Promise<ShiftedSolutions> {
  const lanczos = new ColumnLanczos(context, right, RING, SLOTS_PER_SHIFT * shifts.length);
  const { workspace, alpha, beta, nextBeta } = lanczos;
  const solves = shifts.map((shift) => Array.from(nextBeta, (norm) => new ShiftedQr(shift, norm)));
  for (const solve of solves.flatMap((row) => row.filter((_, c) => nextBeta[c] === 0))) solve.residual = 0;
  const isOpen = (solve: ShiftedQr): boolean => solve.residual > tolerance;
  const anyOpen = (): boolean =>
    lanczos.steps < maxSteps && solves.some((row) => row.some((solve, c) => isOpen(solve) && nextBeta[c] > 0));
  const stateSlot = (shift: number): number => RING + SLOTS_PER_SHIFT * shift;
  const coefficients = shifts.map(() => zeros(right.columns, 6 * BATCH));

  while (anyOpen()) {
    const active = Array.from(shifts.keys()).filter((shift) => solves[shift].some(isOpen));
    for (const shift of active) coefficients[shift].data.fill(0);
    const sources: number[] = [];
    while (sources.length < BATCH && anyOpen()) {
      const offset = 6 * sources.length * right.columns;
      sources.push(lanczos.step());
      for (let c = 0; c < right.columns; c++) {
        let open = false;
        for (const shift of active) {
          const solve = solves[shift][c];
          if (!isOpen(solve) || beta[c] === 0) continue;
          const step = solve.step(beta[c], alpha[c], nextBeta[c]);
          for (let k = 0; k < 6; k++) coefficients[shift].data[offset + k * right.columns + c] = step[k];
          open ||= isOpen(solve);
        }
        if (!open) lanczos.finish(c);
      }
      await context.algebra.pause();
    }
    const width = 6 * sources.length;
    const gathered = zeros(right.columns, width * active.length);
    for (const [i, shift] of active.entries())
      gathered.data.set(coefficients[shift].data.subarray(0, width * right.columns), i * width * right.columns);
    workspace.minres(Int32Array.from(sources), Int32Array.from(active, stateSlot), gathered);
  }
  return {
    solves,
    read(shift: number, re: Block, im: Block): void {
      workspace.store(stateSlot(shift) + 4, re);
      workspace.store(stateSlot(shift) + 5, im);
    },
  };
}
