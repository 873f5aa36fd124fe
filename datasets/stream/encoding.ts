import { ByteReader } from "./byte-reader.ts";
import { latin1 } from "./bytes.ts";

const UTF8 = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

/** The text as bytes in which ASCII is ASCII: a byte-order mark is dropped, and UTF-16 becomes UTF-8. */
export async function asAsciiCompatible(reader: ByteReader): Promise<ByteReader> {
  const encoding = wideEncoding(await reader.peek(4));
  const text = encoding ? new ByteReader(transcode(reader, encoding)) : reader;
  while (latin1(await text.peek(3)) === "\xef\xbb\xbf") await text.read(3);
  return text;
}

/** UTF-8 where the bytes are valid as such, else Latin-1. */
export function decodeText(bytes: Uint8Array): string {
  try {
    return UTF8.decode(bytes);
  } catch {
    return latin1(bytes);
  }
}

/** Without a mark, UTF-16 shows by the zero bytes of its ASCII characters. */
function wideEncoding([a, b, c, d]: Uint8Array): string | undefined {
  if ((a === 0xff && b === 0xfe) || (a && b === 0 && c && d === 0)) return "utf-16le";
  if ((a === 0xfe && b === 0xff) || (a === 0 && b && c === 0 && d)) return "utf-16be";
  return undefined;
}

async function* transcode(reader: ByteReader, encoding: string): AsyncGenerator<Uint8Array> {
  const [decoder, encoder] = [new TextDecoder(encoding), new TextEncoder()];
  for await (const chunk of reader.rest()) yield encoder.encode(decoder.decode(chunk, { stream: true }));
  yield encoder.encode(decoder.decode());
}
