import type { TopLevelSpec } from "vega-lite";
import type { Interval } from "../../solvers/problem/types.ts";
import { type Panel, type SeriesSettings, seriesErrorInstrument } from "../instruments/series-error.ts";
import { boundExponent, positionOf, type SeriesPoint } from "../paper/bounds.ts";
import { type Block, grouped, nameColumn, table } from "../render/document.ts";
import { fixed, plain, significant } from "../render/numbers.ts";
import type { CsvRow, Experiment, Results } from "../types.ts";

export const FIGURE1_INTERVAL: Interval = [-0.2, 0.4];
const MAX_DEGREE = 10_000;
const POINTS = [-0.6, 0.1, -0.2].flatMap((t): SeriesPoint[] => [
  { t, polynomialDegree: 0 },
  { t, polynomialDegree: 1 },
]);

export const figure1: Experiment<SeriesSettings, Panel[]> = {
  id: "figure1",
  title: "Figure 1: pointwise error of the Chebyshev–Jackson series",
  matrices: [],
  instrument: seriesErrorInstrument,
  plan: () => [{ labels: {}, settings: { interval: FIGURE1_INTERVAL, points: POINTS, maxDegree: MAX_DEGREE } }],
  rows,
  describe,
};

export function panelsOf({ measurements }: Results<Panel[]>): Panel[] {
  return measurements.flatMap(({ value }) => value);
}

export function panelTitle({ t, polynomialDegree }: SeriesPoint): string {
  return `t = ${t} (${positionOf(FIGURE1_INTERVAL, t)}), deg p = ${polynomialDegree}`;
}

function rows(results: Results<Panel[]>): CsvRow[] {
  return panelsOf(results).flatMap(({ t, polynomialDegree, samples }) =>
    samples.map(([d, error, bound]) => ({ t, deg_p: polynomialDegree, d, error, bound })),
  );
}

function describe(results: Results<Panel[]>): Block[] {
  const panels = panelsOf(results);
  const caption =
    `Figure 1. The error of the series for p(t)h(t), and the paper's bound. h is the step function of ` +
    `[${FIGURE1_INTERVAL.join(", ")}], and p a Chebyshev polynomial of that interval.`;
  const summary = table(
    `Figure 1 in numbers. The ratio is the largest over every d from 2 to ${MAX_DEGREE}. The exponent of d + 2 is ` +
      "fitted over the last decade.",
    [nameColumn("panel"), { title: "error / bound" }, ...grouped("exponent", "error", "bound")],
    panels.map((panel) => [
      panelTitle(panel),
      significant(2)(panel.worstRatio),
      fixed(2)(panel.slope),
      plain(boundExponent(FIGURE1_INTERVAL, panel)),
    ]),
  );
  return [{ kind: "figure", name: "figure1", caption, chart: chartOf(panels) }, summary];
}

function chartOf(panels: Panel[]): TopLevelSpec {
  const values = panels.flatMap((panel) =>
    panel.samples.flatMap(([d, error, bound]) => [
      { panel: panelTitle(panel), d, curve: "error", value: error },
      { panel: panelTitle(panel), d, curve: "bound", value: bound },
    ]),
  );
  return {
    data: { values: values.filter(({ value }) => value > 0) },
    facet: { field: "panel", sort: panels.map(panelTitle) },
    columns: 2,
    spec: {
      width: 340,
      height: 190,
      mark: { type: "line", strokeWidth: 1.6 },
      encoding: {
        x: {
          field: "d",
          type: "quantitative",
          title: "degree d",
          scale: { type: "log", nice: false },
          axis: { values: [2, 10, 100, 1000, 10_000] },
        },
        y: { field: "value", type: "quantitative", title: null, scale: { type: "log" }, axis: { format: ".0e" } },
        color: { field: "curve", type: "nominal", sort: ["error", "bound"] },
        strokeDash: { field: "curve", type: "nominal", sort: ["error", "bound"] },
      },
    },
  };
}
