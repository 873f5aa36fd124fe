import { nameColumn, table } from "../../../experiments/render/document.ts";
import { significant } from "../../../experiments/render/numbers.ts";
import { quotient } from "../../../experiments/summary/ratios.ts";
import type { Findings, Target } from "../harness/publish.ts";
import { type Case, EIGEN, L2_READ, PEAK, STEP } from "./cases.ts";

export interface Timing extends Pick<Case, "kernel" | "flops" | "bytes"> {
  readonly instructionSet: string;
  readonly threads: number;
  readonly seconds: number;
  readonly peerSeconds?: number;
}

export function findingsOf(matrix: string, timings: readonly Timing[]): Findings {
  const rate = (measure: "flops" | "bytes", each?: Timing): number | undefined =>
    quotient(each?.[measure], each && 1e9 * each.seconds);
  const rows = timings.map((timing) => {
    const { kernel, instructionSet, threads, seconds, peerSeconds } = timing;
    const peak = timings.find((t) => t.kernel === PEAK && t.instructionSet === instructionSet && t.threads === threads);
    const l2 = timings.find((each) => each.kernel === L2_READ);
    return {
      matrix,
      kernel,
      instruction_set: instructionSet,
      threads,
      seconds,
      peer_seconds: peerSeconds,
      gigaflops: rate("flops", timing),
      gigabytes_per_second: rate("bytes", timing),
      of_fma_peak: quotient(rate("flops", timing), rate("flops", peak)),
      // Each core has an L2 cache of its own.
      of_l2_rate: quotient(quotient(rate("bytes", timing), threads), rate("bytes", l2)),
    };
  });
  const caption =
    `A Chebyshev step is for one column of ${matrix}, and its peer is SciPy's CSR product on one thread. Many of its ` +
    "reads come from L1, so their share of L2's rate can pass 1. The other peers are LAPACK's, on as many threads.";
  const titles = ["seconds", "peer", "Gflop/s", "GB/s", "of FMA peak", "of L2 rate"].map((title) => ({ title }));
  const cells = rows.map(({ matrix: _, kernel, instruction_set, threads, ...figures }) => [
    kernel,
    `${instruction_set} × ${threads}`,
    ...Object.values(figures).map(significant(3)),
  ]);
  const targets = timings.flatMap(({ kernel, instructionSet, threads, seconds, peerSeconds }): Target[] => {
    const name = `${kernel}, ${instructionSet} × ${threads}`;
    if (kernel === STEP) return [[`${name}: speedup`, quotient(peerSeconds, seconds), "at least", 8]];
    return kernel.startsWith(EIGEN)
      ? [[`${name}: time over dsyevd's`, quotient(seconds, peerSeconds), "at most", 3]]
      : [];
  });
  const blocks = [table(caption, [nameColumn("kernel"), nameColumn("loops × threads"), ...titles], cells)];
  return { id: "kernels", title: "Kernels", blocks, targets, rows };
}
