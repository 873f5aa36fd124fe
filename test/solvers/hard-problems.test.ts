import { expect, test } from "vitest";
import { KINDS, runTrial } from "../support/hard-problems.ts";
import { range } from "../support/known-spectra.ts";

const FIRST = 1000 * Number(process.env.CJSS_TEST_SEED ?? 1);
const RUNS = Number(process.env.CJSS_TEST_RUNS ?? 12);

async function expectNoFault(seed: number, fixed = {}) {
  const { outcome, description, detail } = await runTrial(seed, fixed);
  expect(["right", "declined"], `${description}: ${detail}`).toContain(outcome);
}

test.each(Object.keys(KINDS))("seeded %s, with any selection and method", async (kind) => {
  for (const run of range(RUNS)) await expectNoFault(FIRST + run, { kind });
});

test.each([
  ["blurred values do not pass for zeros", 206],
  ["zeros of very different magnitudes share their rounding", 237],
  ["rounding in a singular mass adds no finite eigenvalue", 210],
  ["a large pair does not swamp a small one", 347],
  ["nor does it spoil the small one's residual", 1355],
  ["a nearly massless row does not widen the slack", 568],
  ["pairs from far shifts are orthogonal", 2706],
  ["a bound covers the errors of deflated neighbours", 7550],
  ["an overlap is removed from the pair that is at fault", 7171],
  ["a coarse pair does not block a later one", 6734],
  ["a lone huge eigenvalue of a pencil is reached", 6630],
  ["the slack lets in no value that is clearly outside", 8818],
  ["a vanishing entry joins no two pivots", 1046],
  ["a zero pivot at every shift is no constraint", 12849],
  ["many rough pairs do not bar the last one", 8931],
  ["nor does one rough neighbour bar a small pair", 3184],
  ["rounding in a singular mass takes no finite eigenvalue away", 17279],
  ["a zero that rounding counts aside does not close the gap around the zeros", 13696],
])("%s", (_, seed) => expectNoFault(seed));

test.each([16504, 60140, 60501, 60540])(
  "a far shift leaves no rough pair to spoil its neighbours (seed %d)",
  async (seed) => {
    const fixed = seed > 6e4 ? { kind: "springs", method: "shift-invert", slices: 3, backend: undefined } : {};
    expect(await runTrial(seed, fixed)).toMatchObject({ outcome: "right" });
  },
);
