/**
 * Rounding the entries to single precision may have pushed eigenvalues out of the interval. So the interval is widened by
 * that much, and what turns up in the margins is left out of the result but named in a warning.
 */
import { isCsr } from "../../matrix/csr.ts";
import { isSinglePrecision, SINGLE_EPSILON } from "../../matrix/precision.ts";
import { unitRounding } from "../certify/error-model.ts";
import { typicalRowSize } from "../numerics/row-scales.ts";
import type { SolveResult } from "../problem/types.ts";
import { type Kind, keepPairs } from "./reduction.ts";

export const singlePrecision: Kind = ({ pencil, selection, settings }, warn) => {
  const { stiffness, mass, copies = 1 } = pencil;
  if (!settings.adaptive || !("length" in selection)) return undefined;
  if (!isCsr(stiffness) || !isSinglePrecision(stiffness.values)) return undefined;
  const [[a, b], rowSize] = [selection, typicalRowSize(stiffness, mass)];
  if (rowSize === 0) return undefined;

  const tell = (side: string, furthestFirst: readonly number[]): void => {
    const count = Math.floor(furthestFirst.length / copies);
    if (count === 0) return;
    warn(
      `The entries have single precision, and ${count} more ${count === 1 ? "eigenvalue lies" : "eigenvalues lie"} outside ` +
        `the ${side} end by less than that, as far as ${furthestFirst[0].toPrecision(9)}. To include them, move that end.`,
    );
  };
  return {
    pencil,
    selection: [a - SINGLE_EPSILON * rowSize, b + SINGLE_EPSILON * rowSize],
    settings,
    leavesVectors: true,
    mapBack(found): SolveResult {
      const error = (i: number): number => Math.max(found.errorBounds[i], 2 * unitRounding() * rowSize);
      const below = found.eigenvalues.filter((value, i) => a - value > error(i));
      const above = found.eigenvalues.filter((value, i) => value - b > error(i));
      tell("lower", below);
      tell("upper", above.toReversed());
      return keepPairs(found, [below.length, found.eigenvalues.length - above.length]);
    },
  };
};
