import { IS_LITTLE_ENDIAN } from "../../runtime/host.ts";

export interface Shape {
  readonly rows: number;
  readonly columns: number;
  /** A column then holds each real part before its imaginary part. */
  readonly isComplex?: boolean;
}

/** Version 1.0: magic, version, length, then a dictionary padded so that the data start on a multiple of 64. */
export function npyHeader({ rows, columns, isComplex }: Shape): Uint8Array {
  const type = `${IS_LITTLE_ENDIAN ? "<" : ">"}${isComplex ? "c16" : "f8"}`;
  const text = `\x93NUMPY\x01\x00\x00\x00{'descr': '${type}', 'fortran_order': True, 'shape': (${rows}, ${columns}), }`;
  const header = Uint8Array.from(`${text.padEnd(64 * Math.ceil((text.length + 1) / 64) - 1)}\n`, (letter) =>
    letter.charCodeAt(0),
  );
  new DataView(header.buffer).setUint16(8, header.length - 10, true);
  return header;
}
