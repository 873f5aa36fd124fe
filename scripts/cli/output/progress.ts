import type { DownloadProgress } from "../../../datasets/suitesparse/settings.ts";
import type { Progress } from "../../../solvers/problem/types.ts";
import { showStatus } from "../terminal.ts";

export function showSolve({ stage, matvecs, converged, expected, expectedSeconds = 0 }: Progress): void {
  const found = expected === undefined ? "" : `${converged} of about ${Math.round(expected)} eigenpairs, `;
  const time = expectedSeconds >= 1 ? `, expected to take about ${+expectedSeconds.toPrecision(2)} s` : "";
  showStatus(`${stage}: ${found}${matvecs} products${time}`);
}

export function showDownload({ received, total }: DownloadProgress): void {
  const megabytes = (bytes: number): string => (bytes / 1e6).toFixed(1);
  showStatus(`downloading: ${megabytes(received)}${total ? ` of ${megabytes(total)}` : ""} MB`);
}
