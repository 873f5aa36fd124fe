import { isUtf8 } from "node:buffer";
import { ByteReader } from "./byte-reader.ts";

/** The text as bytes in which ASCII is ASCII: a byte-order mark is dropped, and UTF-16 becomes UTF-8. */
export async function asAsciiCompatible(reader: ByteReader): Promise<ByteReader> {
  const encoding = wideEncoding(await reader.peek(4));
  const text = encoding ? new ByteReader(transcode(reader, encoding)) : reader;
  while ((await text.peek(3)).toString() === "\ufeff") await text.read(3);
  return text;
}

/** UTF-8 where the bytes are valid as such, else Latin-1. */
export function decodeText(bytes: Buffer): string {
  return bytes.toString(isUtf8(bytes) ? "utf8" : "latin1");
}

/** Without a mark, UTF-16 shows by the zero bytes of its ASCII characters. */
function wideEncoding([a, b, c, d]: Buffer): string | undefined {
  if ((a === 0xff && b === 0xfe) || (a && b === 0 && c && d === 0)) return "utf-16le";
  if ((a === 0xfe && b === 0xff) || (a === 0 && b && c === 0 && d)) return "utf-16be";
  return undefined;
}

async function* transcode(reader: ByteReader, encoding: string): AsyncGenerator<Buffer> {
  const decoder = new TextDecoder(encoding);
  for await (const chunk of reader.rest()) yield Buffer.from(decoder.decode(chunk, { stream: true }));
  yield Buffer.from(decoder.decode());
}
