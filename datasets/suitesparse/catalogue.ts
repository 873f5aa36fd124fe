import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { ByteReader } from "../stream/byte-reader.ts";
import { decodeText } from "../stream/encoding.ts";
import { writeFileAtomic } from "../write/atomic.ts";
import { DownloadError, download } from "./download.ts";
import type { MatrixId } from "./known.ts";
import { cacheFolder, collectionUrl, type FetchOptions } from "./settings.ts";

const INDEX_FILE = "ssstats.csv";
const MAX_INDEX_BYTES = 16e6;

/** The matrices of the collection according to the cached index, if there is a sound one. */
export async function cachedCatalogue(): Promise<MatrixId[] | undefined> {
  return parseIndex(await readFile(join(cacheFolder(), INDEX_FILE), "utf8").catch(() => ""));
}

export function downloadCatalogue(options: FetchOptions): Promise<MatrixId[]> {
  return download(collectionUrl(`files/${INDEX_FILE}`), { ...options, onProgress: undefined }, async (body) => {
    const text = decodeText(await new ByteReader(body).peek(MAX_INDEX_BYTES));
    const catalogue = parseIndex(text);
    if (!catalogue) {
      throw new DownloadError("the answer is not the collection's whole index", { transient: /^\d+\s/.test(text) });
    }
    await writeFileAtomic(join(cacheFolder(), INDEX_FILE), text);
    return catalogue;
  });
}

/** A count, a date, then unquoted rows that start with group and name. Both become paths, hence the strict pattern. */
function parseIndex(text: string): MatrixId[] | undefined {
  const [count, , ...rows] = text.trim().split(/\r?\n/);
  if (!/^\d+$/.test(count.trim()) || rows.length < Number(count)) return undefined;
  return rows.flatMap((row) => {
    const match = /^([\w-]+),([\w-]+),/.exec(row);
    return match ? [{ group: match[1], name: match[2] }] : [];
  });
}
