/** One system call, or one update of a hash, takes less than 2 GiB. */
const CHUNK_BYTES = 1 << 26;

/** Views of the array's bytes, in order. Nothing is copied, so reading into them fills the array. */
export function chunksOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array[] {
  return Array.from({ length: Math.ceil(byteLength / CHUNK_BYTES) }, (_, chunk) => {
    const start = chunk * CHUNK_BYTES;
    return new Uint8Array(buffer, byteOffset + start, Math.min(CHUNK_BYTES, byteLength - start));
  });
}
