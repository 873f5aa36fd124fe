import { expect, test } from "vitest";
import { KINDS, runTrial } from "../support/hard-problems.ts";
import { range } from "../support/known-spectra.ts";
import { storedCase } from "../support/stored-cases.ts";
import { runCase, type Trial } from "../support/trials.ts";

const FIRST = 1000 * Number(process.env.CJSS_TEST_SEED ?? 1);
const RUNS = Number(process.env.CJSS_TEST_RUNS ?? 12);

function expectNoFault({ outcome, description, detail }: Trial) {
  expect(["right", "declined"], `${description}: ${detail}`).toContain(outcome);
}

test.each(Object.keys(KINDS))("seeded %s, with any selection and method", async (kind) => {
  for (const run of range(RUNS)) expectNoFault(await runTrial(FIRST + run, { kind }));
});

test.each([
  ["values that rounding hides do not pass for zeros", "stiff-spring-near-zero"],
  ["zeros of very different magnitudes share their rounding", "unlike-zeros"],
  ["rounding in a singular mass adds no finite eigenvalue", "false-finite-value"],
  ["a large pair does not swamp a small one", "large-beside-small"],
  ["nor does it spoil the small one's residual", "small-pair-residual"],
  ["a nearly massless row does not widen the slack", "nearly-massless-row"],
  ["pairs from far shifts are orthogonal", "distant-shifts"],
  ["a bound covers the errors of deflated neighbours", "deflated-neighbours"],
  ["and what they add to a value with less rounding of its own", "inherited-error"],
  ["an overlap is removed from the pair that is at fault", "overlap-at-fault"],
  ["a coarse pair does not block a later one", "coarse-pair"],
  ["a lone huge eigenvalue of a pencil is reached", "lone-huge-value"],
  ["the slack lets in no value that is clearly outside", "value-outside"],
  ["a vanishing entry joins no two pivots", "vanishing-entry"],
  ["a zero pivot at every shift is no constraint", "zero-pivot-everywhere"],
  ["many rough pairs do not bar the last one", "many-rough-pairs"],
  ["nor does one rough neighbour bar a small pair", "rough-neighbour"],
  ["rounding in a singular mass takes no finite eigenvalue away", "lost-finite-value"],
  ["a zero that rounding counts aside does not close the gap around the zeros", "zero-counted-aside"],
  ["zeros are no doubt in an interval narrower than their rounding", "zeros-in-a-narrow-interval"],
  ["a shift beyond a penalty gives no small value", "shift-beyond-a-penalty"],
  ["nor does one beyond a stiff spring", "shift-beyond-a-spring"],
  ["a tie far from the centre is no success", "tie-far-from-centre"],
  ["a recycled basis holds no pair that is found already", "found-pairs-ahead"],
  ["a bound covers a deflated pair at the shift", "deflated-at-the-shift"],
  ["a count that cannot be made is refused by name", "no-exact-count"],
  ...[1, 2, 3, 4].map((k) => [`a far shift leaves no rough pair to spoil its neighbours (${k})`, `far-shift-${k}`]),
])("%s", async (_, name) => expectNoFault(await runCase(storedCase(name))));
