/** The selection is in frequencies f = √λ/2π, and the result gains them. */
import { eigenvalueOf, frequencyOf, type RealSelection } from "../problem/selection.ts";
import type { Kind } from "./reduction.ts";

export const hertz: Kind = ({ pencil, selection, settings }) => ({
  pencil,
  selection: fromHertz(selection),
  settings,
  leavesVectors: true,
  mapBack: (found) => ({
    ...found,
    frequencies: found.eigenvalues.map((value, i) =>
      Math.abs(value) <= found.errorBounds[i] ? 0 : frequencyOf(value),
    ),
  }),
});

/** The nearest frequencies need not be the nearest eigenvalues, so such a selection keeps its unit. */
export function fromHertz(selection: RealSelection): RealSelection {
  if ("length" in selection) return [eigenvalueOf(selection[0]), eigenvalueOf(selection[1])];
  return "nearest" in selection ? { ...selection, unit: "Hz" } : selection;
}
