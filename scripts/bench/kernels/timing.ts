import { Bench } from "tinybench";
import { type Block, columnList } from "../../../kernels/block.ts";
import { LinearAlgebra } from "../../../kernels/dense/algebra.ts";
import type { Addon } from "../../../kernels/native/addon.ts";
import { nativeKernels } from "../../../kernels/native/kernels.ts";
import { Random } from "../../../kernels/random.ts";
import { ask } from "../harness/child.ts";
import { driver, type Python } from "../peers/python.ts";

/** What every kernel is measured with. */
export interface Rig {
  readonly addon: Addon;
  readonly python?: Python;
  /** How long each kernel is sampled. */
  readonly seconds: number;
}

export interface Timing {
  readonly kernel: string;
  readonly instructionSet: string;
  readonly threads: number;
  readonly seconds: number;
  readonly flops?: number;
  /** Bytes of operands that the loop reads, from whichever cache. */
  readonly bytes?: number;
  /** SciPy's or LAPACK's time for the same work. */
  readonly peerSeconds?: number;
}

const PEER_LIMIT_SECONDS = 120;

/** `beforeEach` restores what the work destroys, outside the timing. */
export async function medianSeconds({ seconds }: Rig, work: () => unknown, beforeEach?: () => void): Promise<number> {
  const time = 1000 * seconds;
  const bench = new Bench({ time, iterations: 3, warmupTime: time / 4, warmupIterations: 1, throws: true });
  const [{ result }] = await bench.add("kernel", work, { beforeEach }).run();
  if (result.state !== "completed") throw new Error(`A measurement ended as "${result.state}".`);
  return result.latency.p50 / 1000;
}

export function peerSeconds({ python, seconds }: Rig, threads: number, request: object): number | undefined {
  if (!python) return undefined;
  const reply = ask<number>(driver(python, "kernels", threads), { ...request, seconds }, PEER_LIMIT_SECONDS);
  return reply.outcome === "answered" ? reply.value : undefined;
}

export async function withAlgebra<Value>(
  { addon }: Rig,
  { threads, instructionSet }: Pick<Timing, "threads" | "instructionSet">,
  use: (algebra: LinearAlgebra) => Promise<Value>,
): Promise<Value> {
  const kernels = nativeKernels(addon, threads, instructionSet);
  try {
    return await use(new LinearAlgebra(kernels, async () => {}));
  } finally {
    kernels.close();
  }
}

export function gaussianBlock(algebra: LinearAlgebra, rows: number, columns: number): Block {
  const block = algebra.allocate(rows, columns);
  const random = new Random(1);
  for (const vector of columnList(block)) random.fillGaussian(vector);
  return block;
}
