/**
 * Loops that a solve runs once, so that they would end before JavaScript had optimised them. `npm run build:wasm` also
 * compiles them with AssemblyScript, and kernels/precompiled calls that copy. So this folder keeps to the TypeScript that
 * AssemblyScript reads: no closures, destructuring, generators or interfaces.
 *
 * A function exported here takes and returns numbers, Int32Array, Float64Array, and records of those, which are classes
 * without a constructor. It changes only the arrays whose parameter's name begins with "out".
 */
export { cacheFriendlyOrder, middleLevel } from "./cache-order.ts";
export { frontTree } from "./ordering/fronts.ts";
export { mergedGraph, verticesInOrder } from "./ordering/graph.ts";
export { layOut, weighSubtrees } from "./ordering/lay-out.ts";
export { endOrdering, orderSome, startOrdering } from "./ordering/minimum-degree.ts";
export { betterOfLevels, partOf, separate } from "./ordering/separate.ts";
export { qlSweeps } from "./ql.ts";
export { fillSigns, fillWords } from "./random.ts";
export {
  diagonalOf,
  dividedOnBothSides,
  isSortedSymmetric,
  shiftedEntryCount,
  unionPattern,
} from "./rows.ts";
export { balance, shiftedScale, sizeRows, sumRows } from "./scaling.ts";
