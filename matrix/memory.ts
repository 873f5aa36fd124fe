import { InputError } from "./errors.ts";
import { availableBytes } from "./machine.ts";

/** Less is never worth a look at the system. */
const TRIFLE = 1e6;

export function requireMemory(bytes: number, subject: string, advice = ""): void {
  const available = bytes < TRIFLE ? TRIFLE : availableBytes();
  if (bytes <= available) return;
  const gigabytes = (count: number): string => `${(count / 1e9).toFixed(1)} GB`;
  const shortage = `${subject} needs about ${gigabytes(bytes)} of memory, and ${gigabytes(available)} is free.`;
  throw new InputError(`${shortage} ${advice}`.trim());
}
