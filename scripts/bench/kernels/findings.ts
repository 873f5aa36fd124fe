import { type Block, nameColumn, table } from "../../../experiments/render/document.ts";
import { fixed, plain, significant } from "../../../experiments/render/numbers.ts";
import { quotient } from "../../../experiments/summary/ratios.ts";
import type { Findings, Target } from "../harness/publish.ts";
import { STEPS } from "./chebyshev.ts";
import { EIGEN_ORDERS, eigenKernel } from "./dense.ts";
import { L2_READ, PEAK } from "./limits.ts";
import type { Timing } from "./timing.ts";

interface Timings {
  readonly limits: readonly Timing[];
  readonly steps: readonly Timing[];
  readonly dense: readonly Timing[];
}

type Figure = (timing: Timing) => number | undefined;

const gigaflops: Figure = ({ flops, seconds }) => quotient(flops, 1e9 * seconds);
const gigabytes: Figure = ({ bytes, seconds }) => quotient(bytes, 1e9 * seconds);
const speedOverPeer: Figure = ({ peerSeconds, seconds }) => quotient(peerSeconds, seconds);
const timeOverPeer: Figure = ({ peerSeconds, seconds }) => quotient(seconds, peerSeconds);

export function findingsOf(matrix: string, { limits, steps, dense }: Timings): Findings {
  const ofPeak: Figure = (timing) => {
    const { instructionSet, threads } = timing;
    const peak = limits.find((t) => t.kernel === PEAK && t.instructionSet === instructionSet && t.threads === threads);
    return quotient(gigaflops(timing), peak && gigaflops(peak));
  };
  // Each core has an L2 cache of its own.
  const ofL2: Figure = (timing) => {
    const read = limits.find(({ kernel }) => kernel === L2_READ);
    return quotient(quotient(gigabytes(timing), timing.threads), read && gigabytes(read));
  };
  const stepCaption =
    `The Chebyshev recurrence on ${matrix}, for one step and one column, against SciPy's CSR product with one vector ` +
    "on one thread. The bytes are the vector entries read; many come from L1, so their share of L2's rate can pass 1.";
  return {
    id: "kernels",
    title: "Kernels",
    blocks: [
      tableOf("The machine's limits, as measured.", limits, { "Gflop/s": gigaflops, "GB/s": gigabytes }),
      tableOf(stepCaption, steps, {
        µs: ({ seconds }) => 1e6 * seconds,
        "SciPy µs": ({ peerSeconds }) => quotient(peerSeconds, 1e-6),
        speedup: speedOverPeer,
        "of FMA peak": ofPeak,
        "of L2 rate": ofL2,
      }),
      tableOf("Dense kernels, against LAPACK's dgeqrf with dorgqr, and dsyevd, on as many threads.", dense, {
        ms: ({ seconds }) => 1e3 * seconds,
        "Gflop/s": gigaflops,
        "of FMA peak": ofPeak,
        "LAPACK ms": ({ peerSeconds }) => quotient(peerSeconds, 1e-3),
        "time over LAPACK's": timeOverPeer,
      }),
    ],
    targets: [...stepTargets(steps), ...eigenTargets(dense)],
    rows: [...limits, ...steps, ...dense].map((timing) => ({
      matrix: steps.includes(timing) ? matrix : undefined,
      kernel: timing.kernel,
      instruction_set: timing.instructionSet,
      threads: timing.threads,
      seconds: timing.seconds,
      peer_seconds: timing.peerSeconds,
      gigaflops: gigaflops(timing),
      gigabytes_per_second: gigabytes(timing),
      of_fma_peak: ofPeak(timing),
      of_l2_rate: ofL2(timing),
    })),
  };
}

function tableOf(caption: string, timings: readonly Timing[], figures: Record<string, Figure>): Block {
  const show = (value?: number): string => (value !== undefined && value < 1 ? fixed(2) : significant(3))(value);
  return table(
    caption,
    [nameColumn("kernel"), nameColumn("loops"), ...["threads", ...Object.keys(figures)].map((title) => ({ title }))],
    timings.map((timing) => [
      timing.kernel,
      timing.instructionSet,
      plain(timing.threads),
      ...Object.values(figures).map((figure) => show(figure(timing))),
    ]),
  );
}

function stepTargets(steps: readonly Timing[]): Target[] {
  return steps
    .filter(({ kernel }) => kernel === STEPS[0].name)
    .map((timing) => ({
      name: `Chebyshev step's speed over SciPy's (${timing.instructionSet}; threads: ${timing.threads})`,
      measured: speedOverPeer(timing),
      side: "at least",
      bound: 8,
    }));
}

/** Each side runs on the number of threads that suits it better. */
function eigenTargets(dense: readonly Timing[]): Target[] {
  return EIGEN_ORDERS.map((order) => {
    const timings = dense.filter(({ kernel }) => kernel === eigenKernel(order));
    const [ours, theirs] = [timings.map(({ seconds }) => seconds), timings.flatMap((each) => each.peerSeconds ?? [])];
    return {
      name: `${eigenKernel(order)}: time over dsyevd's`,
      measured: theirs.length > 0 ? Math.min(...ours) / Math.min(...theirs) : undefined,
      side: "at most",
      bound: 3,
    };
  });
}
