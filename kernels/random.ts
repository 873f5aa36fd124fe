import { loops } from "./precompiled.ts";
import { nextWord } from "./scalar/random.ts";

/** Seeded random numbers (sfc32), the same on every platform. */
export class Random {
  private readonly state = new Int32Array(4);

  /** Different streams of one seed are independent. */
  constructor(seed: number, stream = 0) {
    this.state.set([seed | 0, Math.floor(seed / 2 ** 32), stream ^ 0x9e3779b9, 1]);
    for (let i = 0; i < 20; i++) nextWord(this.state);
  }

  /** Uniform on (0, 1). */
  uniform(): number {
    return ((nextWord(this.state) >>> 0) + 0.5) / 2 ** 32;
  }

  /** Standard normal entries, by Marsaglia's polar method. */
  fillGaussian(target: Float64Array): void {
    for (let i = 0; i < target.length; ) {
      const u = 2 * this.uniform() - 1;
      const v = 2 * this.uniform() - 1;
      const square = u * u + v * v;
      if (square >= 1) continue;
      const factor = Math.sqrt((-2 * Math.log(square)) / square);
      target[i++] = u * factor;
      if (i < target.length) target[i++] = v * factor;
    }
  }

  /** Entries spread evenly about 0, of no set size. */
  fillUniform(target: Float64Array): void {
    loops.fillWords(this.state, target);
  }

  /** Entries ±1, each with probability ½. */
  fillRademacher(target: Float64Array): void {
    loops.fillSigns(this.state, target);
  }
}
