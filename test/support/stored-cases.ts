/**
 * Hard cases that once failed, written out so that they stay the same when the generators change. A file is gzipped JSON
 * with the lower triangles as [row, column, value], the spectrum, the selection and the options. To keep a case that the
 * soak has found, run `npm run soak -- --keep NAME SEED`.
 */
import { readFileSync, writeFileSync } from "node:fs";
import { gunzipSync, gzipSync } from "node:zlib";
import { lowerEntries } from "./known-pencils.ts";
import { symmetric } from "./known-spectra.ts";
import type { HardCase } from "./trials.ts";

const fileOf = (name: string) => new URL(`../solvers/fixtures/regressions/${name}.json.gz`, import.meta.url);

export function storedCase(name: string): HardCase {
  const text = gunzipSync(readFileSync(fileOf(name))).toString();
  const stored = JSON.parse(text, (_, value) => (/^-?Infinity$/.test(value?.trim?.()) ? Number(value) : value));
  const { size, stiffness, mass, selection, options, isFree, owesAnswer, ...rest } = stored;
  const known = { ...rest, matrix: symmetric(size, stiffness), mass: mass && symmetric(size, mass) };
  return { description: name, known, selection, options, isFree, owesAnswer };
}

export function storeCase(name: string, { known: { matrix, mass, ...rest }, description: _, ...asked }: HardCase) {
  const stored = { size: matrix.size, stiffness: lowerEntries(matrix), mass: mass && lowerEntries(mass) };
  const text = JSON.stringify({ ...stored, ...rest, ...asked }, (_, value) =>
    typeof value === "number" && !Number.isFinite(value) ? String(value) : value,
  );
  writeFileSync(fileOf(name), gzipSync(text, { level: 9 }));
}
