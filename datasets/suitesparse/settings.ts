import { join, resolve } from "node:path";
import envPaths from "env-paths";
import type { ReadOptions } from "../options.ts";
import type { MatrixId } from "./known.ts";

export interface DownloadProgress {
  /** Bytes so far. A new attempt starts again from 0. */
  readonly received: number;
  readonly total?: number;
}

interface Patience {
  readonly attempts: number;
  /** The wait before the second attempt. It doubles for each one after. */
  readonly backOffMilliseconds: number;
  /** How long the server may stay silent. */
  readonly stallMilliseconds: number;
}

export interface FetchOptions extends ReadOptions {
  /** Never use the network. Default: whether `CJSS_OFFLINE` is set. */
  readonly offline?: boolean;
  readonly onProgress?: (progress: DownloadProgress) => void;
  readonly patience?: Partial<Patience>;
}

export const DEFAULT_PATIENCE: Patience = { attempts: 4, backOffMilliseconds: 500, stallMilliseconds: 30_000 };

const COLLECTION_URL = "https://sparse.tamu.edu";
/** Changes when the layout or the contents of the cache do. */
const CACHE_VERSION = "v1";

export function isOffline({ offline }: FetchOptions): boolean {
  return offline ?? !/^(|0|false|no|off)$/i.test(process.env.CJSS_OFFLINE ?? "");
}

export function collectionUrl(path: string): string {
  return `${(process.env.CJSS_MIRROR || COLLECTION_URL).replace(/\/+$/, "")}/${path}`;
}

export function archiveUrl({ group, name }: MatrixId): string {
  return collectionUrl(`MM/${group}/${name}.tar.gz`);
}

export function dataFolder(): string | undefined {
  return process.env.CJSS_DATA_DIR || undefined;
}

export function cacheFolder(): string {
  return resolve(process.env.CJSS_CACHE_DIR || envPaths("cj-ss-rr", { suffix: "" }).cache, CACHE_VERSION);
}

export function cachePath({ group, name }: MatrixId): string {
  return join(cacheFolder(), group, `${name}.mtx.gz`);
}
