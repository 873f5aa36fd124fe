import type { JobsProgress } from "../../jobs/types.ts";

const REDRAW_MILLISECONDS = 100;
/** A log gets no progress from short work, and a line now and then from long work. */
const LOG_MILLISECONDS = 30_000;

const warnings = new Set<string>();
let lineIsDrawn = false;
let shownAt = performance.now();

/** Shows `text` on stderr: one line redrawn in a terminal, an occasional line in a log. Call it as often as you like. */
export function showStatus(text: string): void {
  const { stderr } = process;
  const redraws = stderr.isTTY && process.env.TERM !== "dumb";
  if (performance.now() - shownAt < (redraws ? (lineIsDrawn ? REDRAW_MILLISECONDS : 0) : LOG_MILLISECONDS)) return;
  shownAt = performance.now();
  stderr.write(redraws ? `\r${printable(text).slice(0, (stderr.columns || 80) - 1)}\x1b[K` : `${printable(text)}\n`);
  lineIsDrawn = redraws;
}

/** Call before printing results. */
export function clearStatus(): void {
  if (lineIsDrawn) process.stderr.write("\r\x1b[K");
  lineIsDrawn = false;
}

/** A lasting line on stderr. */
export function note(text: string): void {
  clearStatus();
  process.stderr.write(`${text.split("\n").map(printable).join("\n")}\n`);
}

/** Shows each warning once, however many slices or cells raise it. */
export function warn(message: string): void {
  if (!warnings.has(message)) note(`warning: ${message}`);
  warnings.add(message);
}

/** An `onProgress` for `runJobs`, where `noun` is "cells" or "slices". */
export function showJobs(noun: string): (progress: JobsProgress) => void {
  return ({ total, done, failed, running, secondsRemaining }) => {
    const parts = [`${done}/${total} ${noun}`];
    if (failed > 0) parts.push(`${failed} failed`);
    if (secondsRemaining) parts.push(`about ${formatDuration(secondsRemaining)} left`);
    if (running.length > 0) parts.push(running.length === 1 ? running[0] : `${running.length} running`);
    showStatus(parts.join(", "));
  };
}

function formatDuration(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

/** Messages quote files and names, whose control characters must not reach the terminal. */
function printable(text: string): string {
  return text.replace(/[^\P{Cc}\t]/gu, "\ufffd");
}
