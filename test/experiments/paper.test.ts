import { describe, expect, it } from "vitest";
import { conditioningOf } from "../../experiments/instruments/conditioning.ts";
import { seriesErrorInstrument } from "../../experiments/instruments/series-error.ts";
import { boundExponent, errorBound, targetValue } from "../../experiments/paper/bounds.ts";
import { PAPER_MATRICES } from "../../experiments/paper/matrices.ts";
import { blockSizeFor, constantDegree, degreeFor } from "../../experiments/paper/settings.ts";
import { paperConditioning, paperTable5, paperTable6 } from "../../experiments/paper/tables.ts";
import { figure1 } from "../../experiments/tables/figure1.ts";

describe("the paper's settings", () => {
  it("give Table 5's degrees", () => {
    const stokes = PAPER_MATRICES[4];
    for (const M of [1, 2, 4, 8, 16]) {
      expect(constantDegree(stokes)).toBe(paperTable5(stokes, M, "constant")?.degree);
      expect(degreeFor(stokes, M, { D: 1, K: 10 })).toBe(paperTable5(stokes, M, "changing")?.degree);
    }
  });

  it("give Table 4's full ranks as Mℓ", () => {
    for (const matrix of PAPER_MATRICES.slice(0, 5)) {
      expect(8 * blockSizeFor(matrix, 8, 16)).toBe(paperConditioning(matrix, 8, "chebyshev")?.rank);
    }
  });
});

it("Table 6's speedups, as transcribed, are the ratios of its rounded totals", () => {
  for (const matrix of PAPER_MATRICES) {
    for (const M of [4, 8]) {
      const { ssrrMvs = 0, cjMvs = 0, speedup = 0 } = paperTable6(matrix, M) ?? {};
      expect(Math.abs(ssrrMvs / cjMvs / speedup - 1)).toBeLessThan(0.06);
    }
  }
});

it("the rank counts singular values above 10‖S‖ε", () => {
  const threshold = 10 * 4 * Number.EPSILON;
  expect(conditioningOf([4, 1.1 * threshold, 0.9 * threshold, 0])).toEqual({
    columns: 4,
    rank: 2,
    inverseCondition: 0,
  });
});

describe("Figure 1", () => {
  const [{ settings }] = figure1.plan([], { entrants: [], samples: 1 });

  it("takes half of p at an end", () => {
    expect(settings.points.map((point) => targetValue(settings.interval, point))).toEqual(
      [0, 0, 1, 0, 0.5, -0.5].map((value) => expect.closeTo(value, 14)),
    );
  });

  it("has the three theorems' bounds", () => {
    // On [0, ½], α = π/2 and β = π/3; with d = 8, d + 2 = 10; and ‖p′‖ = 4.
    const bound = (t: number) => errorBound([0, 0.5], { t, polynomialDegree: 1 }, 8);
    const { PI } = Math;
    expect(bound(-1)).toBeCloseTo((PI ** 2 * 2 ** 4) / 2000, 12);
    expect(bound(Math.cos((5 * PI) / 12))).toBeCloseTo((PI ** 2 * 12 ** 4) / 1000 + PI ** 4 / 200, 9);
    expect(bound(0)).toBeCloseTo((3 * PI ** 2 * 6 ** 4) / 4000 + PI ** 2 / 10, 11);
  });

  it("finds errors below the bounds, and of their order", async () => {
    const context = { seed: 1, threads: 1, load: () => Promise.reject(new Error("It needs no matrix.")) };
    const panels = await seriesErrorInstrument.measure({ ...settings, maxDegree: 1500 }, context);
    expect(panels).toHaveLength(6);
    for (const panel of panels) {
      expect(panel.worstRatio).toBeLessThan(1);
      expect(Math.abs(panel.slope - boundExponent(settings.interval, panel))).toBeLessThan(0.15);
      expect([panel.samples[0][0], panel.samples.at(-1)?.[0]]).toEqual([2, 1500]);
    }
  });
});
