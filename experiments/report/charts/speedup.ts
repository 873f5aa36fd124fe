import type { Figure } from "../../render/document.ts";
import type { Table6Row } from "../../tables/table6-rows.ts";
import { cellName } from "../verdict.ts";

const KINDS = ["measured", "the paper's", "over a flat ellipse", "over shared Lanczos"];

/** One narrow panel, so that it can be read on a phone. */
export function speedupFigure(rows: readonly Table6Row[]): Figure[] {
  const values = rows.flatMap((row) => {
    const listed = row.paper && { median: row.paper.speedup, min: row.paper.speedup, max: row.paper.speedup };
    return [row.speedup, listed, row.ellipseSpeedup, row.sharedSpeedup].flatMap((spread, index) =>
      spread ? [{ cell: cellName(row), kind: KINDS[index], ...spread }] : [],
    );
  });
  if (values.length === 0) return [];
  const domain = KINDS.filter((name) => values.some(({ kind }) => kind === name));
  const kind = { field: "kind", scale: { domain }, legend: { columns: 2 } };
  const x = {
    type: "quantitative" as const,
    title: "MVs of SS–RR / MVs of CJ–SS–RR",
    scale: { type: "log" as const, nice: false, padding: 14 },
    axis: { values: [0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100], format: "~g" },
  };
  const y = { field: "cell", sort: rows.map(cellName), title: null, axis: { grid: true, labelLimit: 240 } };
  const hasRanges = values.some(({ min, max }) => min < max);
  return [
    {
      kind: "figure",
      name: "speedup",
      caption:
        "The speedups of Table 6. CJ–SS–RR takes fewer MVs to the right of the line." +
        (hasRanges ? " A bar is the range over the seeds." : ""),
      chart: {
        data: { values },
        width: 340,
        height: { step: 19 },
        layer: [
          { mark: { type: "rule", color: "#555" }, encoding: { x: { ...x, datum: 1 } } },
          {
            mark: { type: "rule", strokeWidth: 2 },
            encoding: { x: { ...x, field: "min" }, x2: { field: "max" }, y, color: kind },
          },
          {
            mark: { type: "point", filled: true, size: 64, opacity: 0.9 },
            encoding: { x: { ...x, field: "median" }, y, color: kind, shape: kind },
          },
        ],
      },
    },
  ];
}
