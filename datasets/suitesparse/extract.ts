import { pipeline, Readable } from "node:stream";
import { createGzip } from "node:zlib";
import { InputError } from "../../runtime/errors.ts";
import { isMatrixMarket } from "../formats/matrix-market.ts";
import { ByteReader, type Chunks } from "../stream/byte-reader.ts";
import { decodeText } from "../stream/encoding.ts";
import { ExpansionBudget, inflate, isGzip } from "../stream/inflate.ts";
import { isTar, tarMembers } from "../stream/tar.ts";
import { DownloadError } from "./download.ts";

const HEAD_BYTES = 512;

/** The member `<name>/<name>.mtx` of a collection archive, gzipped. It ends only if the whole archive is sound. */
export function extractMatrix(body: Chunks, name: string): Chunks {
  return pipeline(Readable.from(memberBytes(body, name), { objectMode: false }), createGzip({ level: 1 }), () => {});
}

async function* memberBytes(body: Chunks, name: string): Chunks {
  const wanted = `${name}/${name}.mtx`;
  let found = false;
  try {
    for await (const member of tarMembers(await unpack(body))) {
      if (member.name !== wanted || found) continue;
      found = true;
      const reader = new ByteReader(member.chunks);
      if (!isMatrixMarket(decodeText(await reader.peek(HEAD_BYTES)))) {
        throw new DownloadError(`${wanted} in the archive is not a Matrix Market file`);
      }
      yield* reader.rest();
    }
  } catch (error) {
    if (!(error instanceof InputError) || error instanceof DownloadError) throw error;
    // A body without a declared length can be cut without any fault of HTTP.
    const transient = /cut short|damaged/.test(error.message);
    throw new DownloadError(error.message.replace(/^The/, "the").replace(/\.$/, ""), { transient });
  }
  if (!found) throw new DownloadError(`the archive has no member ${wanted}`);
}

async function unpack(body: Chunks): Promise<Chunks> {
  const budget = new ExpansionBudget();
  const reader = new ByteReader(budget.earning(body));
  const head = await reader.peek(HEAD_BYTES);
  if (isGzip(head)) return inflate(reader.rest(), budget);
  // Some proxies take the gzip layer off.
  if (isTar(head)) return reader.rest();
  const isPage = /^\s*</.test(decodeText(head));
  throw new DownloadError(`the answer is ${isPage ? "an HTML page, " : ""}not an archive`, {
    transient: head.length === 0,
  });
}
