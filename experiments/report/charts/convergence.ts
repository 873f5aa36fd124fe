import type { Figure } from "../../render/document.ts";
import type { Runs } from "../../summary/runs.ts";
import type { Table5Row } from "../../tables/table5.ts";
import { atLargestMoments, type Table6Row } from "../../tables/table6-rows.ts";

interface Curve {
  readonly panel: string;
  readonly name: string;
  readonly runs: Runs;
}

export function momentsConvergenceFigure(rows: readonly Table5Row[]): Figure[] {
  const curves = rows.map(({ title, rule, moments, runs }) => ({
    panel: `${title}, ${rule} degree`,
    name: `M = ${moments}`,
    runs,
  }));
  const caption = "Convergence in Table 5, for the first seed. A point is one iteration.";
  return figureOf("convergence-moments", caption, curves, { columns: 2, width: 340, x: "shared" });
}

export function methodsConvergenceFigure(rows: readonly Table6Row[]): Figure[] {
  const curves = atLargestMoments(rows).flatMap(({ title: panel, moments, cj, contour, entrants }) => [
    { panel, name: `CJ–SS–RR, M = ${moments}`, runs: cj },
    { panel, name: `shared-Lanczos SS–RR, M = ${moments}`, runs: contour },
    ...[...entrants].map(([name, runs]) => ({ panel, name, runs })),
  ]);
  const caption =
    "Convergence in Table 6, for the first seed. A point is an iteration that formed Ritz pairs, and shows the " +
    "largest residual of those that the solver then took to be true. A solver that records none shows its end alone.";
  return figureOf("convergence-methods", caption, curves, { columns: 3, width: 230, x: "independent" });
}

function historyOf({ first }: Runs): [matvecs: number, residual: number][] {
  if (!first) return [];
  return first.history.length > 0 ? first.history : [[first.matvecs, first.residual ?? 0]];
}

function figureOf(
  name: string,
  caption: string,
  curves: readonly Curve[],
  { columns, width, x }: { columns: number; width: number; x: "shared" | "independent" },
): Figure[] {
  const values = curves.flatMap(({ runs, ...curve }) =>
    historyOf(runs).flatMap(([matvecs, residual]) => (residual > 0 ? [{ ...curve, matvecs, residual }] : [])),
  );
  if (values.length === 0) return [];
  const inOrder = (field: "panel" | "name"): string[] => [...new Set(values.map((value) => value[field]))];
  const chart: Figure["chart"] = {
    data: { values },
    facet: { field: "panel", sort: inOrder("panel") },
    columns,
    resolve: { scale: { x } },
    spec: {
      width,
      height: 0.62 * width,
      mark: { type: "line", point: { size: 22 }, strokeWidth: 1.5 },
      encoding: {
        x: {
          field: "matvecs",
          type: "quantitative",
          title: "actual MVs",
          scale: { zero: true },
          axis: { format: "~s", tickCount: 5 },
        },
        y: { field: "residual", type: "quantitative", scale: { type: "log" }, axis: { format: ".0e", tickCount: 7 } },
        color: { field: "name", scale: { domain: inOrder("name") } },
      },
    },
  };
  return [{ kind: "figure", name, caption, chart }];
}
