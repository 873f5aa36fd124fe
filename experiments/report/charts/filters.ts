import { evaluateSeries } from "../../../kernels/scalar/series.ts";
import { rationalFilter } from "../../../solvers/methods/contour/quadrature.ts";
import { bumpFilter } from "../../../solvers/numerics/filters/bump.ts";
import { momentCoefficients } from "../../../solvers/numerics/filters/moments.ts";
import { jacksonSeries } from "../../instruments/series.ts";
import { mappedInterval, QUADRATURE_NODES } from "../../paper/settings.ts";
import type { Figure } from "../../render/document.ts";
import { atLargestMoments, type Table6Row } from "../../tables/table6-rows.ts";

/** The chart reaches this many half-widths to each side of the interval's centre. */
const REACH = 3;
const POINTS = 301;
const FLOOR = 1e-8;

/** The filters of the first problem in Table 6, at the degrees that ran. */
export function filterFigure(rows: readonly Table6Row[]): Figure[] {
  const row = atLargestMoments(rows).find(({ cj }) => cj.first?.degree !== undefined);
  if (!row) return [];
  const { interval, spectrum } = row.problem;
  const at = (x: number): number => (interval[0] + interval[1] + x * (interval[1] - interval[0])) / 2;
  const abscissae = Array.from({ length: POINTS }, (_, index) => REACH * ((2 * index) / (POINTS - 1) - 1)).filter(
    (x) => at(x) >= spectrum[0] && at(x) <= spectrum[1],
  );
  const mapped = (x: number): number => (2 * at(x) - spectrum[0] - spectrum[1]) / (spectrum[1] - spectrum[0]);

  const filters = new Map([
    ...[...polynomialsOf(row)].map(
      ([name, series]) => [name, (x: number) => evaluateSeries(series, mapped(x))] as const,
    ),
    [`contour, ${QUADRATURE_NODES} nodes`, (x: number) => rationalFilter(QUADRATURE_NODES, "midpoint", x)],
  ]);
  const values = [...filters].flatMap(([name, filter]) =>
    abscissae.map((x) => ({ name, λ: at(x), value: filter(x), size: Math.max(Math.abs(filter(x)), FLOOR) })),
  );

  const x = { field: "λ", type: "quantitative", scale: { zero: false, nice: false } } as const;
  const color = { field: "name", scale: { domain: [...filters.keys()] } };
  const panel = { width: 340, height: 220, mark: { type: "line", strokeWidth: 1.5 } } as const;
  const chart: Figure["chart"] = {
    data: { values },
    hconcat: [
      { ...panel, encoding: { x, color, y: { field: "value", type: "quantitative", title: "filter" } } },
      {
        ...panel,
        encoding: {
          x,
          color,
          y: {
            field: "size",
            type: "quantitative",
            title: "|filter|",
            scale: { type: "log" },
            axis: { format: ".0e", tickCount: 8 },
          },
        },
      },
    ],
  };
  const caption =
    `The filters for ${row.title} on [${interval.join(", ")}]; for SS–RR, the zeroth moment. ` +
    `The logarithmic view is cut at ${FLOOR}.`;
  return [{ kind: "figure", name: "filters", caption, chart }];
}

function polynomialsOf({ problem, cj, entrants }: Table6Row): Map<string, Float64Array> {
  const interval = mappedInterval(problem);
  const polynomials = new Map<string, Float64Array>();

  const degree = cj.first?.degree;
  if (degree !== undefined) {
    const [series] = jacksonSeries(momentCoefficients(interval, "chebyshev", 1, degree), degree);
    polynomials.set(`Chebyshev–Jackson, d = ${degree}`, series);
  }
  for (const { first } of entrants.values()) {
    // A sliced solve has one filter for each slice.
    if (first?.method !== "lanczos" || first.slices > 1 || first.degree === undefined) continue;
    polynomials.set(`lanczos, d = ${first.degree}`, bumpFilter(interval, first.degree).coefficients);
  }
  return polynomials;
}
