import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { evaluateSeries } from "../../kernels/scalar/series.ts";
import { paperDegree } from "../../solvers/methods/cj/degree.ts";
import { rationalFilter } from "../../solvers/methods/contour/quadrature.ts";
import { bumpFilter } from "../../solvers/numerics/filters/bump.ts";
import { jacksonFactors, kaiserFactors } from "../../solvers/numerics/filters/damping.ts";
import { momentCoefficients } from "../../solvers/numerics/filters/moments.ts";
import { arcOfMapped, filterWidth } from "../../solvers/numerics/spectrum/map.ts";

const damped = (series, factors) => series.map((c, j) => c * factors[j]);

describe("moment coefficients", () => {
  it.each([
    [-0.2, 0.4, 300],
    [-0.384, -0.378, 19_000],
    [-1, -0.9, 500],
  ])("match the closed forms for 1 and t on [%f, %f] to degree %i", (a, b, degree) => {
    const [alpha, beta] = [Math.acos(a), Math.acos(b)];
    const step = (j) => (2 / Math.PI) * (j === 0 ? alpha - beta : (Math.sin(j * alpha) - Math.sin(j * beta)) / j);
    const [constant, linear] = momentCoefficients([a, b], "monomial", 2, degree);
    const error = (series, exact) => Math.max(...series.map((c, j) => Math.abs(c * (j === 0 ? 2 : 1) - exact(j))));
    expect(error(constant, step)).toBeLessThan(1e-13);
    expect(error(linear, (j) => (step(j + 1) + step(Math.abs(j - 1))) / 2)).toBeLessThan(1e-13);
  });

  it.each([
    ["monomial", 0.25 ** 3],
    ["scaled", 0.5 ** 3],
    ["chebyshev", -1],
  ])("give the %s basis polynomial inside the interval and 0 outside", (basis, expected) => {
    const series = damped(momentCoefficients([-0.2, 0.4], basis, 4, 2000)[3], jacksonFactors(2000));
    expect(evaluateSeries(series, 0.25)).toBeCloseTo(expected, 3);
    expect(evaluateSeries(series, -0.6)).toBeCloseTo(0, 6);
  });

  it("stay in [0, 1] under Jackson damping, and leak less under Kaiser's", () => {
    const [step] = momentCoefficients([-0.2, 0.4], "chebyshev", 1, 120);
    const points = Array.from({ length: 401 }, (_, i) => i / 200 - 1);
    const values = (factors, where) => where.map((t) => evaluateSeries(damped(step, factors), t));
    expect(values(jacksonFactors(120), points).every((value) => value >= 0 && value <= 1)).toBe(true);
    const outside = points.filter((t) => t < -0.35 || t > 0.55);
    expect(Math.max(...values(jacksonFactors(120), outside))).toBeGreaterThan(1e-5);
    expect(Math.max(...values(kaiserFactors(120, 14), outside).map(Math.abs))).toBeLessThan(1e-6);
  });
});

it("gives the degrees of the paper's Table 5", () => {
  const width = 0.4 / (3.9978474605442815 + 0.001695312211689271);
  expect(paperDegree(width, 2, { D: 1, K: 1 })).toBe(310);
  expect([1, 2, 4, 8, 16].map((m) => paperDegree(width, m, { D: 1, K: 10 }))).toEqual([211, 212, 220, 259, 433]);
});

it("has the quadrature filters 1/(1 ± t^q)", () => {
  for (const t of [0, 0.5, -0.97, 1.3]) {
    expect(rationalFilter(16, "midpoint", t)).toBeCloseTo(1 / (1 + t ** 16), 12);
    expect(rationalFilter(16, "axis", t)).toBeCloseTo(1 / (1 - t ** 16), 12);
  }
});

it("makes bumps that are at least their threshold inside, and at most it outside", () => {
  const end = fc.oneof(fc.constantFrom(0, 1000), fc.integer({ min: 0, max: 1000 }), fc.integer({ min: 0, max: 30 }));
  const property = fc.property(end, end, fc.constantFrom(2.5, 4.5, 6), (i, j, sharpness) => {
    fc.pre(Math.abs(i - j) > 4 && Math.abs(i - j) < 1000);
    const at = (k) => Math.cos((Math.PI * k) / 1000);
    const mapped = [at(Math.max(i, j)), at(Math.min(i, j))];
    const { coefficients, threshold } = bumpFilter(mapped, Math.round(sharpness / filterWidth(arcOfMapped(mapped))));
    const wrong = Array.from({ length: 4001 }, (_, k) => at(k / 4)).filter((t) => {
      const value = evaluateSeries(coefficients, t);
      const isInside = mapped[0] <= t && t <= mapped[1];
      return Math.abs(value) > 1 + 1e-12 || (isInside ? value < threshold - 1e-12 : value > threshold + 1e-6);
    });
    expect(threshold).toBeGreaterThan(0);
    expect(wrong).toEqual([]);
  });
  fc.assert(property, { seed: 1, numRuns: 400 });
});
