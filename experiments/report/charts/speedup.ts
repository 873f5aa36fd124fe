import type { Figure } from "../../render/document.ts";
import type { Table6Row } from "../../tables/table6-rows.ts";

const KINDS = ["measured, steps summed over nodes", "measured, shared Lanczos run", "the paper's"];

export function speedupFigure(rows: readonly Table6Row[]): Figure[] {
  const values = rows.flatMap(({ title, moments, speedup, sharedSpeedup, paper }) =>
    [speedup?.median, sharedSpeedup?.median, paper?.speedup].flatMap((value, index) =>
      value === undefined ? [] : [{ matrix: title, panel: `M = ${moments}`, kind: KINDS[index], value }],
    ),
  );
  if (values.length === 0) return [];
  const kind = { field: "kind", scale: { domain: KINDS.filter((name) => values.some(({ kind }) => kind === name)) } };
  const x = {
    type: "quantitative" as const,
    title: "MVs of SS–RR / MVs of CJ–SS–RR",
    scale: { type: "log" as const, nice: false, padding: 14 },
    axis: { values: [0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100], format: "~g" },
  };
  return [
    {
      kind: "figure",
      name: "speedup",
      caption: "The speedups of Table 6. CJ–SS–RR takes fewer MVs to the right of the line.",
      chart: {
        data: { values },
        facet: { column: { field: "panel" } },
        spec: {
          width: 330,
          height: { step: 26 },
          layer: [
            { mark: { type: "rule", color: "#555" }, encoding: { x: { ...x, datum: 1 } } },
            {
              mark: { type: "point", filled: true, size: 80, opacity: 0.9 },
              encoding: {
                x: { ...x, field: "value" },
                y: { field: "matrix", sort: null, title: null, axis: { grid: true, labelLimit: 260 } },
                color: kind,
                shape: kind,
              },
            },
          ],
        },
      },
    },
  ];
}
