import { type Block, columnRange, permuteColumns } from "../../../kernels/block.ts";

/** Orthonormal approximate eigenvectors, with their Rayleigh quotients and the norms ‖Ax − λx‖. */
export interface RitzPairs {
  readonly values: readonly number[];
  readonly residuals: readonly number[];
  readonly vectors: Block;
}

export type PairTest = (value: number, residual: number) => boolean;

export function indicesWhere({ values, residuals }: Omit<RitzPairs, "vectors">, test: PairTest): number[] {
  return values.flatMap((value, i) => (test(value, residuals[i]) ? [i] : []));
}

/** The pairs at `indices`, in that order, and the rest. The vectors are reordered in place, so `pairs` is used up. */
export function splitPairs(pairs: RitzPairs, indices: readonly number[]): [chosen: RitzPairs, rest: RitzPairs] {
  const chosen = new Set(indices);
  const others = Array.from(pairs.values.keys()).filter((i) => !chosen.has(i));
  permuteColumns(pairs.vectors, [...indices, ...others]);
  const part = (order: readonly number[], from: number): RitzPairs => ({
    values: order.map((i) => pairs.values[i]),
    residuals: order.map((i) => pairs.residuals[i]),
    vectors: columnRange(pairs.vectors, from, from + order.length),
  });
  return [part(indices, 0), part(others, indices.length)];
}

export function splitWhere(pairs: RitzPairs, test: PairTest): [chosen: RitzPairs, rest: RitzPairs] {
  return splitPairs(pairs, indicesWhere(pairs, test));
}
