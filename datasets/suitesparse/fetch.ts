import { createReadStream } from "node:fs";
import { pipeline } from "node:stream/promises";
import { createGunzip } from "node:zlib";
import type { CsrMatrix } from "../../matrix/csr.ts";
import { InputError, MemoryError } from "../../runtime/errors.ts";
import { MatrixUnavailableError } from "../errors.ts";
import { readMatrixFile } from "../read.ts";
import { drain } from "../stream/byte-reader.ts";
import { writeFileAtomic } from "../write/atomic.ts";
import { downloadCatalogue } from "./catalogue.ts";
import { findInDataFolder } from "./data-folder.ts";
import { DownloadError, download, shownUrl } from "./download.ts";
import { extractMatrix } from "./extract.ts";
import { checkFingerprint, knownMatrix, type MatrixId, NO_FINGERPRINT } from "./known.ts";
import { existsExactly, fullName, identify, type MatrixName, parseMatrixName, suggestName } from "./names.ts";
import { archiveUrl, cachePath, dataFolder, type FetchOptions, isOffline } from "./settings.ts";

interface FetchedMatrix {
  readonly path: string;
  /** The properties that were compared with the fingerprint. */
  readonly check: string;
}

/** The matrix is there when checking it meant reading it. */
type Obtained = FetchedMatrix & { readonly matrix?: CsrMatrix };

const OFFLINE = "It is not on this machine, and downloads are switched off (CJSS_OFFLINE).";

/** Makes a collection matrix of any shape available as a file: from CJSS_DATA_DIR, the cache or the network. */
export async function fetchMatrix(name: string, options: FetchOptions = {}): Promise<FetchedMatrix> {
  const wanted = parseMatrixName(name);
  if (!wanted) throw new InputError(`"${name}" is not the name of a collection matrix, such as PARSEC/SiH4 or SiH4.`);
  const { path, check } = await obtainMatrix(wanted, options);
  return { path, check };
}

export async function obtainMatrix(wanted: MatrixName, options: FetchOptions): Promise<Obtained> {
  options.signal?.throwIfAborted();
  let id: MatrixId | undefined;
  const others: string[] = [];
  try {
    const local = await findInDataFolder(knownMatrix(wanted) ?? wanted, (reason) => others.push(`${reason} `));
    // A file need not say its group, so a wrong one must not lift the check.
    if (local) return await verify(local, { name: wanted.name }, options);
    id = await identify(wanted, options);
    if (!id) throw new InputError(OFFLINE);
    return (await fromCache(id, options)) ?? (await fromNetwork(id, options));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const hint = await suggestName(wanted);
    throw new MatrixUnavailableError(
      `Cannot get "${fullName(wanted)}". ${others.join("")}${error.message}${hint} ${advice(wanted, id)}`,
    );
  }
}

async function fromCache(id: MatrixId, options: FetchOptions): Promise<Obtained | undefined> {
  const path = cachePath(id);
  if (!existsExactly(path)) return undefined;
  try {
    if (!knownMatrix(id)) await checkGzipFile(path, options.signal);
    return await verify(path, id, options);
  } catch (error) {
    if (!(error instanceof InputError) || error instanceof MemoryError || isOffline(options)) throw error;
    options.onWarning?.(`${error.message} Downloading it again.`);
    return undefined;
  }
}

async function fromNetwork(id: MatrixId, options: FetchOptions): Promise<Obtained> {
  if (isOffline(options)) throw new InputError(OFFLINE);
  const path = cachePath(id);
  let obtained: Obtained = { path, check: NO_FINGERPRINT };
  try {
    await download(archiveUrl(id), options, (body) =>
      writeFileAtomic(path, extractMatrix(body, id.name), async (temporary) => {
        obtained = await verify(temporary, id, options, "The download");
      }),
    );
  } catch (error) {
    // The index serves only to suggest a name here, so its own failure is of no interest.
    if (error instanceof DownloadError && error.status === 404 && !knownMatrix(id)) {
      await downloadCatalogue({ ...options, patience: { ...options.patience, attempts: 1 } }).catch(() => undefined);
      options.signal?.throwIfAborted();
    }
    throw error;
  }
  return { ...obtained, path };
}

async function verify(path: string, wanted: MatrixName, options: FetchOptions, label = path): Promise<Obtained> {
  const known = knownMatrix(wanted);
  if (!known) return { path, check: NO_FINGERPRINT };
  const matrix = await readMatrixFile(path, options, label);
  return { path, matrix, check: checkFingerprint(matrix, known, label) };
}

/** A matrix without a fingerprint may be of any shape, so all that can be verified is the checksum of its file. */
async function checkGzipFile(path: string, signal?: AbortSignal): Promise<void> {
  try {
    await pipeline(createReadStream(path), createGunzip(), drain, { signal });
  } catch {
    signal?.throwIfAborted();
    throw new InputError(`The cached file ${path} is damaged.`);
  }
}

function advice({ name }: MatrixName, id: MatrixId | undefined): string {
  const root = dataFolder();
  const folder = root === undefined ? "a folder and set CJSS_DATA_DIR to it" : `${root} (CJSS_DATA_DIR)`;
  const source = id ? `; the archive is at ${shownUrl(archiveUrl(id))}` : ".";
  return `To supply it yourself, put ${name}.mtx, ${name}.mtx.gz or ${name}.tar.gz in ${folder}${source}`;
}
