import { InputError } from "../../runtime/errors.ts";
import { ByteReader, type Chunks, drain } from "./byte-reader.ts";

export interface ArchiveMember {
  /** With forward slashes and no leading "./". It is only ever compared, never used as a path. */
  readonly name: string;
  readonly chunks: Chunks;
}

const BLOCK_BYTES = 512;
const MAX_EXTENSION_BYTES = 1 << 20;
const TYPE = { file: ["0", "\0"], longName: "L", extended: "x" };

export function isTar(head: Uint8Array): boolean {
  return head.length >= BLOCK_BYTES && hasValidChecksum(head);
}

/**
 * The regular files of a tar stream, in order. What the caller leaves unread of a member is skipped.
 * The collection's archives have stale bytes after the end marker, on which tar-stream fails; this stops at the marker.
 */
export async function* tarMembers(chunks: Chunks): AsyncGenerator<ArchiveMember> {
  const reader = new ByteReader(chunks);
  let extension: { name?: string; size?: string } = {};
  for (;;) {
    const header = await reader.read(BLOCK_BYTES);
    if (header.every((byte) => byte === 0)) return drain(reader.rest());
    const size = Number(extension.size ?? numberField(header, 124, 12));
    if (!hasValidChecksum(header) || !Number.isSafeInteger(size)) throw damaged();
    const type = String.fromCharCode(header[156]);
    const end = reader.position + BLOCK_BYTES * Math.ceil(size / BLOCK_BYTES);
    if (type === TYPE.longName || type === TYPE.extended) {
      if (size > MAX_EXTENSION_BYTES) throw damaged();
      const text = textField(await reader.read(size), 0, size);
      extension =
        type === TYPE.longName
          ? { name: text }
          : { name: /^\d+ path=(.*)$/m.exec(text)?.[1], size: /^\d+ size=(\d+)$/m.exec(text)?.[1] };
    } else {
      const name = (extension.name ?? headerName(header)).replace(/^\.\//, "");
      if (TYPE.file.includes(type)) yield { name, chunks: reader.take(size) };
      extension = {};
    }
    await drain(reader.take(end - reader.position));
  }
}

function headerName(header: Uint8Array): string {
  const prefix = textField(header, 257, 6) === "ustar" ? textField(header, 345, 155) : "";
  return (prefix && `${prefix}/`) + textField(header, 0, 100);
}

/** The sum of the header's bytes, with those of the checksum itself counted as blanks. */
function hasValidChecksum(header: Uint8Array): boolean {
  const sum = header.subarray(0, BLOCK_BYTES).reduce((total, byte, k) => total + (k >= 148 && k < 156 ? 32 : byte), 0);
  return sum === numberField(header, 148, 8);
}

/** Octal digits, or base 256 after the byte 0x80. */
function numberField(header: Uint8Array, start: number, length: number): number {
  if (header[start] === 0x80)
    return header.subarray(start + 1, start + length).reduce((sum, byte) => 256 * sum + byte, 0);
  const digits = textField(header, start, length).trim();
  return /^[0-7]*$/.test(digits) ? Number(`0o0${digits}`) : Number.NaN;
}

function textField(bytes: Uint8Array, start: number, length: number): string {
  return new TextDecoder().decode(bytes.subarray(start, start + length)).split("\0")[0];
}

function damaged(): InputError {
  return new InputError("The tar archive is damaged.");
}
