import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { writeFileAtomic } from "../../datasets/write/atomic.ts";
import { toCsv } from "../../datasets/write/csv.ts";
import { checkVectorsPath, writeVectors } from "../../datasets/write/vectors.ts";
import { messageOf, temporaryFolder } from "./support.ts";

describe("writeFileAtomic", () => {
  it("creates folders, and leaves one whole file when writers race", async () => {
    const folder = join(temporaryFolder(), "a", "b");
    const parts = (letter: string) => new Array(50).fill(letter.repeat(100));
    await Promise.all([..."xyz"].map((letter) => writeFileAtomic(join(folder, "file"), parts(letter))));
    expect(readFileSync(join(folder, "file"), "utf8")).toMatch(/^(.)\1{4999}$/);
    expect(readdirSync(folder)).toEqual(["file"]);
  });

  it("keeps the old file when the data fail", async () => {
    const folder = temporaryFolder();
    await writeFileAtomic(join(folder, "file"), "old");
    async function* failing() {
      yield "new";
      throw new Error("no more");
    }
    await expect(writeFileAtomic(join(folder, "file"), failing())).rejects.toThrow("no more");
    expect(readFileSync(join(folder, "file"), "utf8")).toBe("old");
    expect(readdirSync(folder)).toEqual(["file"]);
  });

  it("writes into a pipe instead of replacing it", async () => {
    const path = join(temporaryFolder(), "pipe");
    execFileSync("mkfifo", [path]);
    const [text] = await Promise.all([readFile(path, "utf8"), writeFileAtomic(path, "text")]);
    expect([text, statSync(path).isFIFO()]).toEqual(["text", true]);
  });

  it("writes through a link, and explains a path that cannot be written", async () => {
    const folder = temporaryFolder();
    writeFileSync(join(folder, "file"), "old");
    symlinkSync("file", join(folder, "link"));
    await writeFileAtomic(join(folder, "link"), "new");
    expect(readFileSync(join(folder, "file"), "utf8")).toBe("new");
    expect(await messageOf(writeFileAtomic(join(folder, "file", "a", "b"), ""))).toMatch(
      /Cannot write .*not a directory/,
    );
  });
});

it("toCsv escapes formulas in text, and leaves numbers alone", () => {
  const rows = [
    { name: "=1+1", value: -0.5, ok: false },
    { name: '-a,"b"\n', value: 0.1 + 0.2, ok: null, unlisted: 1 },
  ];
  expect(toCsv(["name", "value", "ok"], rows)).toBe(
    `name,value,ok\n'=1+1,-0.5,false\n"'-a,""b""\n",0.30000000000000004,\n`,
  );
  expect(toCsv(["name"], [])).toBe("name\n");
});

describe("writeVectors", () => {
  const numbers = Float64Array.of(9, 1 / 3, -1e-300, 0, Math.PI, 2, 1e21);
  const columns = [numbers.subarray(1, 4), numbers.subarray(4)];
  const shape = { rows: 3, columns: 2 };

  it("writes Matrix Market at full precision", async () => {
    const path = join(temporaryFolder(), "x.mtx");
    await writeVectors(path, shape, columns);
    const [banner, sizes, ...values] = readFileSync(path, "utf8").trimEnd().split("\n");
    expect([banner, sizes]).toEqual(["%%MatrixMarket matrix array real general", "3 2"]);
    expect(values.map(Number)).toEqual([...numbers.subarray(1)]);
  });

  it("streams .npy from a source that reuses one array", async () => {
    async function* reusing() {
      const vector = new Float64Array(3);
      for (const column of columns) {
        vector.set(column);
        yield vector;
      }
    }
    const path = join(temporaryFolder(), "x.NPY");
    await writeVectors(path, shape, reusing());
    const bytes = readFileSync(path);
    expect(bytes.toString("latin1", 0, 128)).toBe(
      `${"\x93NUMPY\x01\x00v\x00{'descr': '<f8', 'fortran_order': True, 'shape': (3, 2), }".padEnd(127)}\n`,
    );
    expect(bytes.subarray(128)).toEqual(Buffer.from(numbers.buffer, 8));
  });

  it("leaves no file when the vectors do not have the shape", async () => {
    const folder = temporaryFolder();
    await expect(writeVectors(join(folder, "x.npy"), shape, columns.slice(1))).rejects.toThrow(/1 vectors, not 2/);
    await expect(writeVectors(join(folder, "x.npy"), shape, [numbers])).rejects.toThrow(/7 rows, not 3/);
    expect(readdirSync(folder)).toEqual([]);
  });

  it("checks a path beforehand without creating anything", () => {
    const folder = temporaryFolder();
    writeFileSync(join(folder, "file"), "");
    checkVectorsPath(join(folder, "new", "x.npy"));
    expect(() => checkVectorsPath(join(folder, "x.txt"))).toThrow(/.npy or .mtx/);
    expect(() => checkVectorsPath(join(folder, "file", "x.npy"))).toThrow(/not a folder/);
    expect(readdirSync(folder)).toEqual(["file"]);
  });
});
