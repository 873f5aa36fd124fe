/** What the machine can do at best: multiply-adds with no memory traffic, and reads with almost no arithmetic. */
import { medianSeconds, type Rig, type Timing, withAlgebra } from "./timing.ts";

export const PEAK = "multiply-adds in registers";
export const L2_READ = "read 384 kB (L2)";

const SPIN_ROUNDS = 1e6;
/** Sizes that lie within those levels, and beyond the level before, on current server processors. */
const READ_BYTES = { [L2_READ]: 384e3, "read 8 MB (L3)": 8e6, "read 1 GB (memory)": 1e9 };

export async function timePeak(rig: Rig, instructionSet: string, threads: number): Promise<Timing> {
  const engine = rig.addon.createEngine(threads, instructionSet);
  const dense = new rig.addon.Dense(engine);
  const spin = (): number => dense.spinMultiplyAdds(SPIN_ROUNDS);
  const timing = { kernel: PEAK, instructionSet, threads, flops: spin(), seconds: await medianSeconds(rig, spin) };
  dense.close();
  rig.addon.closeEngine(engine);
  return timing;
}

/** On one thread, as `dot` runs on one. */
export function timeReads(rig: Rig, instructionSet: string): Promise<Timing[]> {
  const setting = { instructionSet, threads: 1 };
  return withAlgebra(rig, setting, async ({ kernels }) => {
    const timings: Timing[] = [];
    for (const [kernel, bytes] of Object.entries(READ_BYTES)) {
      const [x, y] = [kernels.allocate(bytes / 16).fill(1), kernels.allocate(bytes / 16).fill(1)];
      timings.push({ kernel, ...setting, bytes, seconds: await medianSeconds(rig, () => kernels.dense.dot(x, y)) });
      for (const array of [x, y]) kernels.release(array);
    }
    return timings;
  });
}
