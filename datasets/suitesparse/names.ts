import { existsSync, readdirSync } from "node:fs";
import { readdir } from "node:fs/promises";
import { basename, dirname } from "node:path";
import { InputError } from "../../runtime/errors.ts";
import { didYouMean } from "../../runtime/suggest.ts";
import { GENERATOR_NAMES } from "../generated/index.ts";
import { cachedCatalogue, downloadCatalogue } from "./catalogue.ts";
import { KNOWN_MATRICES, knownMatrix, type MatrixId, twinsOf } from "./known.ts";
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

/** The matrices of this name, as far as is known without the network. */
export async function namesakes(name: string): Promise<MatrixId[]> {
  const listed = (await cachedCatalogue())?.filter((id) => id.name === name) ?? [];
  return listed.length > 0 ? listed : twinsOf(name);
}

export function refuseAmbiguous(matches: readonly MatrixId[]): void {
  if (matches.length > 1) throw new InputError(`The name is ambiguous; say ${matches.map(fullName).join(" or ")}.`);
}

/** Finds the group of a name. Undefined: offline, and not known here. */
export async function identify(wanted: MatrixName, options: FetchOptions): Promise<MatrixId | undefined> {
  const { group, name } = knownMatrix(wanted) ?? wanted;
  if (group !== undefined) return { group, name };
  let matches = await namesakes(name);
  if (matches.length === 0) {
    // What the cache holds says nothing of other groups, so it decides only where the index cannot be had.
    const cached = await cachedUnder(name);
    if (isOffline(options) && cached.length === 0) return undefined;
    const patience = cached.length > 0 ? { ...options.patience, attempts: 1 } : options.patience;
    const listed = isOffline(options) ? cached : downloadCatalogue({ ...options, patience });
    const all = await Promise.resolve(listed).catch((error: unknown) =>
      cached.length > 0 && error instanceof InputError ? cached : Promise.reject(error),
    );
    matches = all.filter((id) => id.name === name);
  }
  if (matches.length === 0) throw new InputError("There is no such file, and no such matrix in the collection.");
  refuseAmbiguous(matches);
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
  return groups.map((group) => ({ group, name })).filter((id) => existsExactly(cachePath(id)));
}

/** ex3 and EX3 are two matrices, which the file systems of macOS and Windows would take for one. */
export function existsExactly(path: string): boolean {
  return existsSync(path) && readdirSync(dirname(path)).includes(basename(path));
}
