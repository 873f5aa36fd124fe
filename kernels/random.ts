import { compiled } from "./precompiled.ts";
import { nextUniform, nextWord } from "./scalar/random.ts";

export const UNIFORM_DEVIATION: number = 2 ** 31 / Math.sqrt(3);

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
    return nextUniform(this.state);
  }

  /** Standard normal entries. */
  fillGaussian(target: Float64Array): void {
    compiled.fillNormals(this.state, target);
  }

  /** Entries spread evenly about 0, with the standard deviation UNIFORM_DEVIATION. They are far quicker than normal ones. */
  fillUniform(target: Float64Array): void {
    compiled.fillWords(this.state, target);
  }

  /** Entries ±1, each with probability ½. */
  fillRademacher(target: Float64Array): void {
    compiled.fillSigns(this.state, target);
  }
}
