/**
 * What the columns of a table mean. A column's name decides, and the names come from the header, from KONECT's first
 * line, or else from the number of columns. Columns with any other meaning are left out.
 */
import { InputError } from "../../../runtime/errors.ts";
import type { ReadContext, Table } from "../context.ts";
import { parseDecimal, quoted } from "../decimal.ts";

type Role = "from" | "to" | "row" | "column" | "value" | "imaginary" | "dof" | "tag" | "other";

/** Matched against a name in lower case, without blanks and punctuation. */
const ROLES: readonly (readonly [Role, RegExp])[] = [
  [
    "from",
    /^((node|vertex|id)?(from|source|src)(node|vertex)?(id|name)?|start(node|id)|origin|u|(node|vertex|id|v|gene|protein)[1a])$/,
  ],
  [
    "to",
    /^((node|vertex|id)?(to|target|tgt|dst|dest|destination)(node|vertex)?(id|name)?|end(node|id)|v|(node|vertex|id|v|gene|protein)[2b])$/,
  ],
  ["row", /^(i|rows?(index|idx|id)?)$/],
  ["column", /^(j|col(umn)?s?(index|idx|id)?)$/],
  ["value", /^((edge)?weights?|w|val(ues?)?|data|re|real(part)?)$/],
  ["imaginary", /^(im|imag|imaginary)(part)?$/],
  ["dof", /^dof/],
  ["tag", /^((edge)?id|index|key|label|type)$/],
  ["other", /^(|unnamed0|t|ts|unixts|year|(unix|date)?time(stamp|set)?s?|date|(created|updated)(at)?)$/],
];

/** The names of columns that have none, by their number. */
export const FORMS: Readonly<Record<number, string | undefined>> = {
  2: "from to",
  3: "row column value",
  4: "row column real imaginary",
  5: "node dof node dof value",
};

export interface Columns {
  readonly layout: Table["layout"];
  /** The position of each, or −1. In the layout "nodes", a degree of freedom follows either end. */
  readonly from: number;
  readonly to: number;
  readonly value: number;
  readonly imaginary: number;
  readonly names: readonly string[];
  /** The names are the file's own, and not a guess. */
  readonly isDeclared: boolean;
  /** A line may stop after its two ends, or any later column. */
  readonly isRagged: boolean;
  readonly isBipartite: boolean;
}

export interface Evidence {
  readonly header?: readonly string[];
  /** The fields of the first entry. */
  readonly first: readonly string[];
  /** The file's first comment. */
  readonly banner?: string;
}

function roleOf(name: string): Role | undefined {
  const plain = name.toLowerCase().replace(/\(.*\)|\[.*\]|[^\p{L}\p{N}]/gu, "");
  return ROLES.find(([, pattern]) => pattern.test(plain))?.[0];
}

export function namesBothEnds(header: readonly string[]): boolean {
  const roles = header.map(roleOf);
  return (roles.includes("from") && roles.includes("to")) || (roles.includes("row") && roles.includes("column"));
}

const isText = (field = ""): boolean => field !== "" && Number.isNaN(parseDecimal(field.trim()));

export function columnsOf({ header, first, banner = "" }: Evidence, context: ReadContext): Columns {
  const [, structure, weights] = /^\s*%\s*(sym|asym|bip)(?:\s+(\w+))?\s*$/.exec(banner) ?? [];
  const konect = structure && ["from", "to", weights === "unweighted" ? "" : "weight", "time"];
  const hasDictionary = first[2]?.startsWith("{");
  const isNamed = header?.some((name) => name && roleOf(name)) && !header.some((name) => roleOf(name) === "dof");
  const declared = isNamed ? header : konect || (hasDictionary ? ["from", "to", "weight"] : undefined);
  const names = declared ? padded(declared, first.length) : usualNames(first, context);
  const shared = { names, isDeclared: declared !== undefined, isBipartite: false };
  if (names.length === 5 && !declared)
    return { ...shared, layout: "nodes", from: 0, to: 2, value: 4, imaginary: -1, isRagged: false };

  const { isEdgeList, ...positions } = assign(names, first);
  const hasText = isText(first[positions.from]) || isText(first[positions.to]);
  const isUnweighted = positions.value < 0 || positions.value >= first.length;
  // Singular values and --index-base are asked of a matrix, and a bipartite graph has a rectangular one.
  const suggestsMatrix = context.general || context.indexBase !== undefined;
  const isGraph = context.readAs
    ? context.readAs === "graph"
    : hasText || (suggestsMatrix ? (isUnweighted || hasDictionary) && structure !== "bip" : isEdgeList || isUnweighted);
  if (isGraph && positions.imaginary >= 0)
    throw new InputError("The weights of a graph cannot have an imaginary part.");
  const isRagged = positions.from + positions.to === 1 && (context.readAs === "graph" || Boolean(konect));
  return {
    ...shared,
    ...positions,
    layout: isGraph ? "edges" : "entries",
    isRagged,
    isBipartite: isGraph && structure === "bip",
  };
}

/** Fields beyond the names are allowed after the two ends alone, and after a time, which may hold a blank. */
function padded(names: readonly string[], width: number): readonly string[] {
  if (names.length > 2 && !(names.at(-1) && roleOf(names[names.length - 1]) === "other")) return names;
  const nameOf = (k: number): string => names[k] ?? (names.length === 2 ? `column ${k + 1}` : "");
  return Array.from({ length: Math.max(names.length, width) }, (_, k) => nameOf(k));
}

function usualNames(first: readonly string[], { readAs }: ReadContext): string[] {
  const isGraph = readAs === "graph" || (!readAs && (isText(first[0]) || isText(first[1])));
  if (isGraph) return ["from", "to", "weight", "time"].slice(0, Math.max(first.length, readAs ? 3 : 2));
  return (FORMS[first.length] ?? "from to").split(" ");
}

type Positions = Pick<Columns, "from" | "to" | "value" | "imaginary"> & { readonly isEdgeList: boolean };

/** Columns with unknown names fill, from the left, the places that no name has taken. */
function assign(names: readonly string[], first: readonly string[]): Positions {
  const roles = names.map(roleOf);
  const find = (role: Role): number => {
    const position = roles.indexOf(role);
    const second = roles.indexOf(role, position + 1);
    if (second < 0) return position;
    throw new InputError(
      `The columns ${quoted(names[position])} and ${quoted(names[second])} mean the same. Rename the one to leave out.`,
    );
  };
  const isEdgeList = roles.includes("from") && roles.includes("to");
  const isMatrix = !isEdgeList && namesBothEnds(names);
  const named = isEdgeList ? [find("from"), find("to")] : isMatrix ? [find("row"), find("column")] : [];
  const free = roles.flatMap((role, k) =>
    named.includes(k) || role === "value" || role === "imaginary" || role === "other" ? [] : k,
  );
  const [from, to] = named.length > 0 ? named : free.splice(0, 2);
  if (to === undefined)
    throw new InputError('The header must name the two ends, such as "source" and "target" or "row" and "column".');
  const [value, imaginary] = [find("value"), find("imaginary")];
  // Only a column after the ends can be a value without that name: one before them is an index.
  const numeric = free.filter((k) => k > Math.max(from, to) && roles[k] !== "tag" && first[k] && !isText(first[k]));
  if (value >= 0 || numeric.length === 0) return { from, to, value, imaginary, isEdgeList };
  if (numeric.length === 1) return { from, to, value: numeric[0], imaginary, isEdgeList };
  if (isMatrix && numeric.length === 2 && imaginary < 0)
    return { from, to, value: numeric[0], imaginary: numeric[1], isEdgeList };
  const candidates = numeric.map((k) => quoted(names[k])).join(" or ");
  throw new InputError(`The values may be ${candidates}. Name one of these columns "weight", or remove them.`);
}
