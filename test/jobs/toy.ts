import { appendFileSync, existsSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import type { JobKind } from "../../jobs/types.ts";

export interface ToyInput {
  readonly x: number;
  /** Each run appends its x to this file. */
  readonly trace?: string;
  readonly failWhileExists?: string;
  readonly waitWhileExists?: string;
}

export const reciprocal: JobKind<ToyInput, { value: number; threads: number }> = {
  name: "reciprocal",
  module: import.meta.url,
  async run({ x, trace, failWhileExists, waitWhileExists }, { threads }) {
    if (trace) appendFileSync(trace, `${x}\n`);
    if (failWhileExists && existsSync(failWhileExists)) throw new Error(`no reciprocal of ${x} today`);
    while (waitWhileExists && existsSync(waitWhileExists)) await sleep(50);
    return { value: 1 / x, threads };
  },
};
