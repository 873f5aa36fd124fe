import { InputError } from "../../runtime/errors.ts";
import { ByteReader, drain } from "../stream/byte-reader.ts";
import { latin1, viewOf } from "../stream/bytes.ts";
import { type ExpansionBudget, inflate } from "../stream/inflate.ts";
import type { NumberRun } from "./binary-numbers.ts";

const MATRIX = 14;
const COMPRESSED = 15;
const NUMBER_TYPES: Readonly<Record<number, string | undefined>> = {
  1: "i1",
  2: "u1",
  3: "i2",
  4: "u2",
  5: "i4",
  6: "u4",
  7: "f4",
  9: "f8",
  12: "i8",
  13: "u8",
};
const MAX_TEXT_BYTES = 1 << 24;

export function damagedMatFile(cause: string): InputError {
  return new InputError(`The .mat file is damaged: ${cause}.`);
}

/** A sequence of the tagged data elements that a version 5 MAT-file is made of, at any depth. */
export class MatElements {
  private readonly reader: ByteReader;
  private readonly littleEndian: boolean;
  private readonly budget: ExpansionBudget;

  constructor(reader: ByteReader, littleEndian: boolean, budget: ExpansionBudget) {
    this.reader = reader;
    this.littleEndian = littleEndian;
    this.budget = budget;
  }

  atEnd(): Promise<boolean> {
    return this.reader.atEnd();
  }

  /** Hands the parts of the next array to `read`, and skips those it leaves. */
  array<Result>(read: (parts: MatElements) => Promise<Result>, mayBeCompressed = true): Promise<Result> {
    return this.next(async (type, body) => {
      if (type === MATRIX) return read(new MatElements(body, this.littleEndian, this.budget));
      if (type !== COMPRESSED || !mayBeCompressed) throw damagedMatFile("an array is missing");
      const inflated = new ByteReader(inflate(body.rest(), this.budget));
      const result = await new MatElements(inflated, this.littleEndian, this.budget).array(read, false);
      await drain(inflated.rest());
      return result;
    });
  }

  /** MATLAB stores numbers in the narrowest type that holds them, whatever the class of the array. */
  numbers<Result>(read: (run: NumberRun, bytes: number) => Promise<Result>): Promise<Result> {
    return this.next((code, reader, bytes) => {
      const type = NUMBER_TYPES[code];
      if (!type) throw damagedMatFile("numbers are missing");
      return read({ reader, type, littleEndian: this.littleEndian, count: Math.floor(bytes / Number(type[1])) }, bytes);
    });
  }

  text(): Promise<string> {
    return this.next(async (_, body, bytes) => {
      if (bytes > MAX_TEXT_BYTES) throw damagedMatFile("a name is too long");
      return latin1(await body.read(bytes));
    });
  }

  private async next<Result>(
    read: (type: number, body: ByteReader, bytes: number) => Promise<Result>,
  ): Promise<Result> {
    const first = await this.word();
    // An element of up to 4 bytes keeps its length in the upper half of its first word.
    const small = first >>> 16 !== 0;
    const [type, bytes] = small ? [first & 0xffff, first >>> 16] : [first, await this.word()];
    const end = this.reader.position + bytes;
    const result = await read(type, new ByteReader(this.reader.take(bytes)), bytes);
    await drain(this.reader.take(end - this.reader.position));
    const padding = type === COMPRESSED ? 0 : -bytes & (small ? 3 : 7);
    await this.reader.read((await this.reader.peek(padding)).length);
    return result;
  }

  private async word(): Promise<number> {
    return viewOf(await this.reader.read(4)).getUint32(0, this.littleEndian);
  }
}
