import { freemem, totalmem } from "node:os";
import { InputError } from "./errors.ts";

/** Bytes that this process can still take: the machine's free memory, or less under a container's limit. */
export function availableBytes(): number {
  // Only Linux counts its reclaimable caches as free.
  const limit = process.constrainedMemory() || Number.POSITIVE_INFINITY;
  return Math.min(process.platform === "linux" ? freemem() : totalmem(), limit - process.memoryUsage.rss());
}

export function requireMemory(bytes: number, subject: string, advice = ""): void {
  const available = availableBytes();
  if (bytes <= available) return;
  const gigabytes = (count: number): string => `${(count / 1e9).toFixed(1)} GB`;
  const shortage = `${subject} needs about ${gigabytes(bytes)} of memory, and ${gigabytes(available)} is free.`;
  throw new InputError(`${shortage} ${advice}`.trim());
}
