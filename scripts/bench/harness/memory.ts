import { existsSync, readFileSync } from "node:fs";
import type { CsrMatrix } from "../../../matrix/csr.ts";

const STATUS_FILE = "/proc/self/status";

/** On Linux, maxRSS would include the peak of the process that started this one. */
export function peakBytes(): number {
  const own = existsSync(STATUS_FILE) && /^VmHWM:\s*(\d+)/m.exec(readFileSync(STATUS_FILE, "utf8"));
  return 1024 * (own ? Number(own[1]) : process.resourceUsage().maxRSS);
}

export function matrixBytes({ rowPointers, columnIndices, values }: CsrMatrix): number {
  return rowPointers.byteLength + columnIndices.byteLength + values.byteLength;
}

export const megabytes = (bytes?: number): string => (bytes === undefined ? "" : (bytes / 1e6).toFixed(0));
