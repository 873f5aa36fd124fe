import { type Entry, nameColumn, type Table, table } from "../render/document.ts";
import type { NumberFormat } from "../render/numbers.ts";
import type { Evidence } from "./evidence.ts";

/** One case of a claim, such as a cell of a table. */
export interface Check {
  readonly name: string;
  readonly passed: boolean;
  /** The quantity that the rule is about, where it is one number. */
  readonly figure?: number;
}

export interface Claim {
  readonly id: string;
  /** Where the paper makes it. */
  readonly source: string;
  readonly statement: string;
  /** What each case must meet. */
  readonly rule: string;
  /** What `figure` is in the checks, and how to write it. */
  readonly figure?: readonly [name: string, format: NumberFormat];
  /** One check for each case that was measured. */
  check(evidence: Evidence): Check[];
}

export type Verdict = "holds" | "does not hold" | "not tested";

const TONES = { holds: "good", "does not hold": "bad", "not tested": "muted" } as const;
const MOST_NAMED = 4;

export function cellName({ title, moments }: { readonly title: string; readonly moments: number }): string {
  return `${title}, M = ${moments}`;
}

export function verdictOf(checks: readonly Check[]): Verdict {
  if (checks.length === 0) return "not tested";
  return checks.every(({ passed }) => passed) ? "holds" : "does not hold";
}

export function verdictTable(caption: string, claims: readonly Claim[], evidence: Evidence): Table {
  const prose = (title: string) => ({ title, content: "prose" }) as const;
  const columns = [nameColumn("source"), prose("claim"), nameColumn("verdict"), prose("rule"), prose("measured")];
  const rows = claims.map((claim): Entry[] => {
    const checks = claim.check(evidence);
    const verdict = verdictOf(checks);
    return [
      claim.source,
      claim.statement,
      { text: verdict, tone: TONES[verdict] },
      claim.rule,
      findings(claim, checks),
    ];
  });
  return table(caption, columns, rows);
}

function findings(claim: Claim, checks: readonly Check[]): string {
  if (checks.length === 0) return "No data.";
  const failed = checks.filter(({ passed }) => !passed).map(({ name }) => name);
  const sentences = [`Met in ${checks.length - failed.length} of ${checks.length}.`];

  const figures = checks.flatMap(({ figure }) => figure ?? []).filter(Number.isFinite);
  if (claim.figure && figures.length > 0) {
    const [name, format] = claim.figure;
    sentences.push(`${name}: ${[...new Set([Math.min(...figures), Math.max(...figures)].map(format))].join(" to ")}.`);
  }
  if (failed.length > 0 && failed.length < checks.length) {
    const more = failed.length > MOST_NAMED ? `; ${failed.length - MOST_NAMED} more` : "";
    sentences.push(`Not met: ${failed.slice(0, MOST_NAMED).join("; ")}${more}.`);
  }
  return sentences.join(" ");
}
