// A user's program. The install test compiles it, strictly and without Node's types, against the installed package.
import { countEigenvalues, type SolveOptions, type SolveResult, solve } from "cj-ss-rr";

const path = {
  size: 3,
  rows: [0, 0, 1, 1, 1, 2, 2],
  columns: [0, 1, 0, 1, 2, 1, 2],
  values: [2, -1, -1, 2, -1, -1, 2],
};
const options: SolveOptions = { tolerance: 1e-12, signal: new AbortController().signal };
const { status, eigenvalues }: SolveResult = await solve(path, [0, 3], options);
console.log(JSON.stringify({ status, eigenvalues }));

/** Never called. It compiles only if the types are more than `any`. */
export async function misuse() {
  // @ts-expect-error an interval has two ends
  await solve(path, [0]);
  // @ts-expect-error a count is a number
  const count: string = (await countEigenvalues(path, [0, 3])).count;
  return count;
}
