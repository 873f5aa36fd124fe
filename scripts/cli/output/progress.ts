import type { DownloadProgress } from "../../../datasets/suitesparse/settings.ts";
import type { Progress } from "../../../solvers/problem/types.ts";
import { showStatus } from "../terminal.ts";

export function showSolve({ stage, matvecs, converged, expected }: Progress): void {
  const found = expected === undefined ? "" : `${converged} of about ${Math.round(expected)} eigenpairs, `;
  showStatus(`${stage}: ${found}${matvecs} products`);
}

export function showDownload({ received, total }: DownloadProgress): void {
  const megabytes = (bytes: number): string => (bytes / 1e6).toFixed(1);
  showStatus(`downloading: ${megabytes(received)}${total ? ` of ${megabytes(total)}` : ""} MB`);
}
