import { expect, it } from "vitest";
import { frobeniusRankOf } from "../../experiments/instruments/conditioning.ts";
import { degreeRuleInstrument } from "../../experiments/instruments/degree-rule.ts";
import { derivativeNorms, seriesGridInstrument } from "../../experiments/instruments/series-grid.ts";
import { bestRatio, subspaceBoundsInstrument } from "../../experiments/instruments/subspace-bounds.ts";
import { knownCells, settingOf } from "../../experiments/known-spectra.ts";
import { ratioBound, sufficientDegree, thresholdDegrees } from "../../experiments/paper/subspace-bounds.ts";
import { evenly } from "../support/known-spectra.ts";

const context = { seed: 1, threads: 1, load: () => Promise.reject(new Error("It needs no matrix.")) };
const { PI } = Math;

it("takes the norms of g′ and g″ from g(θ) = cos kθ, where the interval is the whole spectrum", () => {
  for (const k of [0, 1, 5]) expect(derivativeNorms([-1, 1], k)).toEqual([k, k * k].map((x) => expect.closeTo(x, 3)));
});

it("brackets the best ratio, which for polynomials is 1/Tₖ", () => {
  const powers = (t: number) => [1, t, t * t, t ** 3];
  const [least, most] = bestRatio(powers(2), evenly(201, -1, 1).map(powers));
  expect(26 * least).toBeLessThanOrEqual(1);
  expect(26 * most).toBeGreaterThanOrEqual(1 - 1e-9);
  expect(most / least).toBeLessThan(1.05);
});

it("has μ/ν and the sufficient degree as the paper writes them", () => {
  // σ = 1 + 2(0.4 − 0.2)/0.2 = 3, so ε = 1/3 and τ = 4/3.
  const setting = {
    interval: [0, 0.5],
    wanted: [0.4, 0.3, 0.2, 0.1],
    separation: 0.1,
    moments: 2,
    blockSize: 2,
  } as const;
  const [gamma, eta] = [(PI ** 6 * 4) / 3e5, (PI ** 2 * 4) / 3e3];
  const delta = 1.5 * eta ** 2;
  expect(ratioBound(setting, 0)(998)).toBeCloseTo((gamma + 1 / 3 + delta) / (1 - gamma - delta), 12);
  const { defined = 0, informative = 0 } = thresholdDegrees(setting);
  expect([defined - 1, defined].map((d) => ratioBound(setting, 0)(d) !== undefined)).toEqual([false, true]);
  expect([informative - 1, informative].map((d) => Number(ratioBound(setting, 0)(d)) < 1)).toEqual([false, true]);
  // Its own τ is 7/5.
  expect(sufficientDegree(setting)).toBe(Math.floor(PI ** 2 * 16 * Math.cbrt(12)) - 1);
});

it("has 16 wanted eigenvalues in each known spectrum, none on an end", () => {
  for (const { settings } of knownCells()) {
    expect(settingOf(settings).wanted).toHaveLength(16);
    expect(settingOf(settings).separation).toBeGreaterThan(0.01);
  }
});

it("measures section 3's errors near their bounds, but below", async () => {
  const settings = { interval: [-0.2, 0.4], polynomialDegrees: [0, 3], maxDegree: 2000 } as const;
  const [constant, cubic] = await seriesGridInstrument.measure(settings, context);
  for (const ratio of [constant.outside, cubic.inside, cubic.ends]) {
    expect(ratio).toBeGreaterThan(1e-3);
    expect(ratio).toBeLessThan(1);
  }
});

it("measures each of section 4's errors, and the degree rule", async () => {
  const { settings } = knownCells()[1];
  const { worst, curve } = await subspaceBoundsInstrument.measure({ ...settings, maxDegree: 4000 }, context);
  for (const ratio of Object.values(worst)) {
    expect(ratio).toBeGreaterThan(0);
    expect(ratio).toBeLessThan(1);
  }
  expect([curve[0][3], curve.at(-1)?.[3]]).toEqual([null, expect.any(Number)]);
  expect(Number(curve.at(-1)?.[1])).toBeLessThan(1e-4 * curve[0][1]);
  const corners = await degreeRuleInstrument.measure(settings, context);
  expect(corners[3].iterations).toBeLessThan(corners[0].iterations ?? Number.POSITIVE_INFINITY);
});

it("counts the Frobenius rank above 10‖S‖_F·ε", () => {
  expect(frobeniusRankOf([4, 3, 51 * Number.EPSILON, 49 * Number.EPSILON])).toBe(3);
});
