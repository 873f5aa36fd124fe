import { expect, test } from "vitest";
import { factorSeconds } from "../../kernels/factor/ldl.ts";
import { Random } from "../../kernels/random.ts";
import { RATES } from "../../runtime/rates.ts";
import { fitGroup, misfit } from "../../scripts/rates/fit.ts";
import { eigenSeconds } from "../../solvers/numerics/cost.ts";

const kernelsOn = (threads) => ({ backend: "native", threads, slowness: 1 });

/** Chains, meshes and dense matrices: the entries and flops of the factor grow as these powers of the order. */
const FACTORS = [10, 100, 1e3, 1e4, 1e5, 1e6].flatMap((size) =>
  [
    [1, 1],
    [1.5, 1.5],
    [2, 3],
  ].map(
    ([entries, flops]) =>
      (rates) =>
        factorSeconds(kernelsOn(2), { entries: 2 * size ** entries, flops: 2 * size ** flops }, size, rates).factor,
  ),
);

const timingsOn = (machine, models, noise = () => 1) =>
  models.map((model) => ({ model, seconds: model(machine) * noise() }));

test.each([
  { flop: 6e-11, entry: 2e-9, row: 3e-7, call: 2e-5 },
  { flop: 2e-9, entry: 3e-7, row: 1e-5, call: 1e-3 },
])("the fit recovers the rates %j from exact timings, and leaves the other groups", (factor) => {
  const timings = timingsOn({ ...RATES, factor }, FACTORS);
  const { rates, undetermined } = fitGroup("factor", timings, RATES);
  for (const [name, rate] of Object.entries(factor)) expect(rates.factor[name] / rate, name).toBeCloseTo(1, 2);
  expect(undetermined).toEqual([]);
  expect({ ...rates, factor: RATES.factor }).toEqual(RATES);
});

test("noisy timings are fitted at least as well as by the true rates", () => {
  const [machine, random] = [{ ...RATES, factor: { flop: 6e-11, entry: 2e-9, row: 3e-7, call: 2e-5 } }, new Random(1)];
  const timings = timingsOn(machine, FACTORS, () => 0.8 + 0.4 * random.uniform());
  const { rates } = fitGroup("factor", timings, RATES);
  expect(misfit(timings, rates)).toBeLessThan(misfit(timings, machine));
  for (const [name, rate] of Object.entries(machine.factor))
    expect(Math.abs(rates.factor[name] / rate - 1)).toBeLessThan(0.3);
});

test("the misfit is a factor, and the same for too fast as for too slow", () => {
  const timings = [3, 1 / 3].map((seconds) => ({ seconds, model: () => 1 }));
  expect(misfit(timings, RATES)).toBeCloseTo(3, 12);
});

test("rates that only differ with threads are undetermined on one thread", () => {
  const machine = { ...RATES, eigen: { serial: 2e-10, flops: 20 } };
  const fitOn = (...threads) => {
    const models = threads.flatMap((count) =>
      [100, 400].map((order) => (rates) => eigenSeconds(kernelsOn(count), order, rates)),
    );
    return fitGroup("eigen", timingsOn(machine, models), RATES);
  };
  expect(fitOn(1).undetermined).toEqual(["serial", "flops"]);
  expect(fitOn(1, 4).undetermined).toEqual([]);
});
