/** What the first lines of a table tell: the separator, where the entries begin, and the header if there is one. */
import { parseDecimal } from "../decimal.ts";
import type { RawLine } from "../line-scanner.ts";
import { namesBothEnds } from "./columns.ts";
import { errorAt, Fields, type Separator, textOf } from "./fields.ts";

/** Lines of text, such as a title and a header, that may come before the entries. */
const MOST_SKIPPED = 4;

export interface Head {
  readonly separator: Separator;
  /** How many lines come before the first entry. */
  readonly start: number;
  /** The names of the columns, from the last of those lines or from a comment. */
  readonly header?: readonly string[];
  /** The fields of the first entry, without columns at the end that are empty in all first lines. */
  readonly first: readonly string[];
}

type Row = readonly string[];

export const isNumber = (field = ""): boolean => !Number.isNaN(parseDecimal(field.trim()));

/** `lines` are the first ones that are not comments, and `comment` is the one above them. Undefined for other text. */
export function readHead(lines: readonly RawLine[], comment: RawLine | undefined, isGraph: boolean): Head | undefined {
  const separator = separatorOf(lines.map(textOf));
  const fields = new Fields(separator);
  const split = (line: RawLine): Row => {
    // A line with faulty quotes is refused when its turn comes, and until then passes for words.
    return fields.split(line) ? fields.all() : textOf(line).split(separator);
  };
  const rows = lines.map(split);
  const named = rows.slice(0, MOST_SKIPPED + 1).findIndex((row) => isHeader(row, rows));
  const start = named >= 0 ? named + 1 : firstEntry(rows, isGraph);
  const offset = rows.slice(start).findIndex((row) => filled(row) > 0);
  if (named >= 0 && offset < 0) throw errorAt(lines[named], "The file has a header, but no entries below it.");
  if (start < 0 || start > MOST_SKIPPED + 1 || offset < 0) return undefined;
  const first = rows[start + offset].slice(0, Math.max(...rows.slice(start).map(filled)));
  const above = start > 0 ? rows[start - 1] : comment && wordsOf(comment, separator);
  const hasHeader = named >= 0 || (above && filled(above) === first.length && (start > 0 || namesBothEnds(above)));
  if (!hasHeader || !above) return { separator, start, first };
  // R's write.table gives no name to its column of row names.
  const hasRowNames = above.length === first.length - 1 && /^"1"/.test(textOf(lines[start]));
  return { separator, start, first, header: hasRowNames ? ["", ...above] : above };
}

/** The separator of a header, or else the first of tab, semicolon and comma that most lines have, or else blanks. */
function separatorOf(lines: readonly string[]): Separator {
  const leading = lines.slice(0, MOST_SKIPPED + 1);
  const ofHeader = (["\t", ";", ","] as const).find((mark) =>
    leading.some(
      (line, k) => namesBothEnds(line.split(mark)) && lines[k + 1]?.includes(mark) && !line.includes("\t\t"),
    ),
  );
  if (ofHeader) return ofHeader;
  const bare = lines.map((line) =>
    line
      .replace(/"[^"]*"|\([^)]*\)/g, "x")
      .replace(/\{.*|(?<=\d)\s+[#%*].*|\s[#%*]\s.*/, "")
      .trim(),
  );
  // In a short file, the titles may outnumber the entries.
  const most = (pattern: RegExp): boolean =>
    2 * bare.filter((line) => pattern.test(line)).length > bare.length ||
    (bare.length <= 2 * MOST_SKIPPED && pattern.test(bare[bare.length - 1]));
  if (most(/\t/) && !most(/[,;]\t/)) {
    // Among numbers a tab is one blank like another, and files mix the two. Between names it lets them hold blanks.
    const hasNames = lines.some((line) => line.includes("\t") && !/^[\s"]*[\d.+-]+[\s"]+[\d.+-]/.test(line));
    return hasNames && !most(/\t\t|^\s*\d+\s+\d|\t\S+ +[\d.+-]+\s.*\d$/) ? "\t" : " ";
  }
  return most(/;/) ? ";" : most(/,/) ? "," : " ";
}

function filled(row: Row): number {
  return row.findLastIndex(Boolean) + 1;
}

function wordsOf(comment: RawLine, separator: Separator): Row {
  const text = textOf(comment).replace(/^[\s#%*]+/, "");
  return text.trim().split(separator === " " || !text.includes(separator) ? /[\s,;]+/ : separator);
}

/** Whether an end of the row is an end in another row too. Names that differ only in their numbers count as one. */
function recurs(row: Row, rows: readonly Row[]): boolean {
  const stems = (some: Row): string[] =>
    couldBeEdge(some) ? some.slice(0, 2).flatMap((field) => (isNumber(field) ? [] : field.replace(/\d+/g, "0"))) : [];
  const own = stems(row);
  return rows.some((other) => other.join() !== row.join() && stems(other).some((stem) => own.includes(stem)));
}

/** "u v" and "node1 node2" may be an edge, but "source target" is a header even where a vertex is called source. */
function isHeader(row: Row, rows: readonly Row[]): boolean {
  return namesBothEnds(row) && !(/^.$|\d/.test(row[0]) && recurs(row, rows));
}

function couldBeEdge(row: Row): boolean {
  return filled(row) === 2 || isNumber(row[2]) || row.slice(2).some((field) => field.startsWith("{"));
}

/** Text above numbers is a title, unless it is plainly an edge like them. Among names, the first possible edge counts. */
function firstEntry(rows: readonly Row[], isGraph: boolean): number {
  const leading = rows.slice(0, MOST_SKIPPED + 1);
  const numeric = leading.findIndex(
    ([from, to]) => isNumber(from?.split(/[\s,;]/)[0]) && (!to || isNumber(to) || !isNumber(from)),
  );
  if (numeric < 0) {
    const start = leading.findIndex((row) => couldBeEdge(row) || isNumber(row[0]));
    // Two words alone are more likely a message, such as "Not found".
    return rows.length > 1 || isGraph || filled(rows[0]) > 2 || isNumber(rows[0][0]) ? start : -1;
  }
  const isEdge = (row: Row): boolean =>
    couldBeEdge(row) &&
    filled(row) === filled(rows[numeric]) &&
    (isNumber(row[0]) || recurs(row, rows) || (isGraph && filled(row) > 2) || /^\{/.test(row[2] ?? ""));
  return leading.findIndex((row, k) => k === numeric || isEdge(row));
}
