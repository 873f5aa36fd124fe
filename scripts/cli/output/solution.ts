import type { SliceSummary } from "../../../solvers/search/slicing/merge.ts";

/** In a terminal, a table. In a pipe, one eigenvalue a line, with the digits that read back as the same double. */
export function formatEigenvalues({ eigenvalues, residuals }: SliceSummary, inTerminal: boolean): string {
  if (!inTerminal || eigenvalues.length === 0) return eigenvalues.map((value) => `${value}\n`).join("");
  const width = String(eigenvalues.length).length;
  const row = (index: string, value: string, residual: string): string =>
    `${index.padStart(width)}  ${value.padStart(22)}  ${residual.padStart(8)}\n`;
  const rows = eigenvalues.map((value, i) => row(`${i + 1}`, value.toPrecision(15), residuals[i].toExponential(1)));
  return row("#", "eigenvalue", "residual") + rows.join("");
}

export function describeSolution(summary: SliceSummary, seconds: number): string {
  const { eigenvalues, residuals, status, completeness, method, backend, slices, matvecs } = summary;
  const worst = residuals.reduce((largest, residual) => Math.max(largest, residual), 0);
  const outcome = [`${eigenvalues.length} eigenvalue${eigenvalues.length === 1 ? "" : "s"}`];
  if (eigenvalues.length > 0) outcome.push(`largest residual ${worst.toExponential(1)}`);
  outcome.push(`completeness check ${completeness}`);
  const work = [method, `${backend} back end`, ...(slices > 1 ? [`${slices} slices`] : [])];
  return `${status}: ${outcome.join(", ")}\n${work.join(", ")}, ${matvecs} products, ${seconds.toFixed(2)} s`;
}
