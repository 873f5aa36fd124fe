import type { TopLevelSpec } from "vega-lite";
import type { DensityOfStates } from "../../../solvers/problem/types.ts";

const ROWS = 16;
const EIGHTHS = " ▁▂▃▄▅▆▇█";
const TICKS = 5;

/** Columns left of the bars, for the axis and its labels. */
const PLOT_MARGIN = 10;

export function binsOf({ edges, counts }: DensityOfStates): { lower: number; upper: number; count: number }[] {
  return counts.map((count, bin) => ({ lower: edges[bin], upper: edges[bin + 1], count }));
}

/** A histogram in block characters, at most `columns` wide. Bins that share a column show their mean. */
export function plotDensity({ edges, counts }: DensityOfStates, columns: number): string {
  const room = Math.max(TICKS, columns - PLOT_MARGIN);
  const width = counts.length > room ? room : counts.length * Math.floor(room / counts.length);
  const heights = Array.from({ length: width }, (_, column) => {
    const [from, to] = [column, column + 1].map((edge) => Math.floor((edge * counts.length) / width));
    const bins = counts.slice(from, Math.max(to, from + 1));
    return bins.reduce((sum, count) => sum + count, 0) / bins.length;
  });
  // The scale goes up to at least one eigenvalue, so that the noise in a gap stays flat.
  const top = Math.max(1, ...heights);
  const margin = (label: string, axis: string): string => `${label} ${axis}`.padStart(PLOT_MARGIN);

  const lines = Array.from({ length: ROWS }, (_, line) => {
    const row = ROWS - 1 - line;
    const bars = heights.map((height) => EIGHTHS[clamp(Math.round(8 * ((ROWS * height) / top - row)), 0, 8)]);
    const labelled = line % (ROWS / 4) === 0;
    const label = String(+((top * (row + 1)) / ROWS).toPrecision(3));
    return ((labelled ? margin(label, "┤") : margin("", "│")) + bars.join("")).trimEnd();
  });
  const [rule, labels] = horizontalAxis(edges[0], edges[counts.length], width);
  return `${[...lines, margin("0", "└") + rule, labels].join("\n")}\n`;
}

function horizontalAxis(lower: number, upper: number, width: number): [rule: string, labels: string] {
  // Enough digits to tell neighbouring ticks apart, also on a narrow interval far from zero.
  const magnitude = (value: number): number => Math.floor(Math.log10(value));
  const digitsOf = (value: number): number => magnitude(Math.abs(value)) - magnitude(upper - lower || 1) + 3;
  const rule = Array.from({ length: width }, () => "─");
  let labels = "";
  for (let tick = 0; tick < TICKS; tick++) {
    const value = lower + ((upper - lower) * tick) / (TICKS - 1);
    const text = digitsOf(value) < 1 ? "0" : String(+value.toPrecision(Math.min(17, digitsOf(value))));
    const column = Math.round(((width - 1) * tick) / (TICKS - 1));
    const start = PLOT_MARGIN + Math.min(column - Math.floor(text.length / 2), width - text.length);
    if (labels && start <= labels.length) continue;
    rule[column] = "┬";
    labels = labels.padEnd(start) + text;
  }
  return [rule.join(""), labels];
}

function clamp(value: number, least: number, most: number): number {
  return Math.min(most, Math.max(least, value));
}

export function densityChart(density: DensityOfStates, title: string, hertz = false): TopLevelSpec {
  const { edges } = density;
  return {
    title,
    width: 640,
    height: 320,
    data: { values: binsOf(density) },
    mark: { type: "rect", color: "#0072b2", stroke: "#0072b2", strokeWidth: 0.5 },
    encoding: {
      x: {
        field: "lower",
        type: "quantitative",
        title: hertz ? "frequency" : "eigenvalue",
        scale: { domain: [edges[0], edges[edges.length - 1]], nice: false, zero: false },
      },
      x2: { field: "upper" },
      y: { field: "count", type: "quantitative", title: "eigenvalues in each bin" },
      y2: { datum: 0 },
    },
  };
}
