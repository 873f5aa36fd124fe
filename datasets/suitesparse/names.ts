import { existsSync } from "node:fs";
import { readdir } from "node:fs/promises";
import { InputError } from "../../matrix/errors.ts";
import { didYouMean } from "../../matrix/suggest.ts";
import { GENERATOR_NAMES } from "../generated/index.ts";
import { cachedCatalogue, downloadCatalogue } from "./catalogue.ts";
import { KNOWN_MATRICES, knownMatrix, type MatrixId } from "./known.ts";
import { cacheFolder, cachePath, dataFolder, type FetchOptions, isOffline } from "./settings.ts";

/** A collection name as the user gave it. */
export interface MatrixName {
  readonly group?: string;
  readonly name: string;
}

/** No group or name in the collection has a dot, a blank or a slash. */
export function parseMatrixName(text: string): MatrixName | undefined {
  const match = /^(?:([\w-]+)\/)?([\w-]+)$/.exec(text);
  return match ? { group: match[1], name: match[2] } : undefined;
}

export function fullName({ group, name }: MatrixName): string {
  return group === undefined ? name : `${group}/${name}`;
}

/** Finds the group of a name, by the network only as a last resort. Undefined: offline, and not known here. */
export async function identify(wanted: MatrixName, options: FetchOptions): Promise<MatrixId | undefined> {
  const { group, name } = knownMatrix(wanted) ?? wanted;
  if (group !== undefined) return { group, name };
  const named = (catalogue: readonly MatrixId[] = []): MatrixId[] => catalogue.filter((id) => id.name === name);
  let matches = named(await cachedCatalogue());
  if (matches.length === 0) matches = await cachedUnder(name);
  if (matches.length === 0) {
    if (isOffline(options)) return undefined;
    matches = named(await downloadCatalogue(options));
  }
  if (matches.length === 0) throw new InputError("There is no such file, and no such matrix in the collection.");
  if (matches.length > 1) throw new InputError(`The name is ambiguous; say ${matches.map(fullName).join(" or ")}.`);
  return matches[0];
}

/** A suggestion for a name that may be mistyped, from all that is known without the network. */
export async function suggestName(wanted: MatrixName): Promise<string> {
  const ids = [...KNOWN_MATRICES, ...((await cachedCatalogue()) ?? [])];
  const sameName = ids.filter(({ name }) => name === wanted.name);
  if (sameName.some(({ group }) => group === (wanted.group ?? group))) return "";
  if (sameName.length > 0) return ` Did you mean "${fullName(sameName[0])}"?`;
  if (wanted.group !== undefined) return didYouMean(fullName(wanted), ids.map(fullName));
  const files = await readdir(dataFolder() ?? "").catch(() => []);
  const local = files.filter((file) => /\.mtx(\.gz)?$/.test(file)).map((file) => file.split(".")[0]);
  return didYouMean(wanted.name, [...local, ...ids.map(({ name }) => name), ...GENERATOR_NAMES]);
}

async function cachedUnder(name: string): Promise<MatrixId[]> {
  const groups = await readdir(cacheFolder()).catch(() => []);
  return groups.map((group) => ({ group, name })).filter((id) => existsSync(cachePath(id)));
}
