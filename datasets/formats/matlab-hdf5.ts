/** MAT-files of version 7.3 are HDF5. h5wasm sees only a copy in its own memory, so a link in the file reaches nothing. */
import { runInNewContext } from "node:vm";
import { Dataset, type Entity, File, Group, ready } from "h5wasm";
import type { Entries } from "../../matrix/assemble.ts";
import type { Triplets } from "../../matrix/compress.ts";
import { InputError } from "../../matrix/errors.ts";
import { checkCapacity } from "../../matrix/limits.ts";
import { TripletList, toIndices, toPointers } from "../../matrix/sparse-arrays.ts";
import { type ByteReader, collect } from "../stream/byte-reader.ts";
import { admitShape, type ReadContext } from "./context.ts";
import { damagedMatFile } from "./matlab-elements.ts";
import { chooseVariable, fieldOf, type Variable } from "./matlab-variables.ts";

/** The library has 2 GB of memory. */
const MAX_BYTES = 2e9;
const ADVICE = "In MATLAB: save('A.mat', 'A', '-v7')";
const NUMERIC_CLASS = /^(double|single|logical|u?int\d+)$/;
const FILE_NAME = "matrix.mat";
/** The library makes a small array of each complex number. */
const COMPLEX_PER_READ = 1 << 16;

type Values = Pick<Triplets, "values" | "imaginary">;

export async function readMatlabHdf5(reader: ByteReader, context: ReadContext): Promise<Entries> {
  const bytes = await collect(reader.rest(), MAX_BYTES, `A MAT-file of version 7.3 may have 2 GB. ${ADVICE}`);
  const library = await ready;
  library.activate_throwing_error_handler();
  library.FS.writeFile(FILE_NAME, bytes, { canOwn: true } as object);
  const read = (): Entries => {
    const file = new File(FILE_NAME, "r");
    try {
      const { entity, ...variable } = chooseVariable(listVariables(file, context), context);
      return readVariable(entity, variable, context);
    } finally {
      file.close();
    }
  };
  try {
    // A damaged file can send the library round in circles.
    return runInNewContext("read()", { read }, { timeout: 5000 + Math.ceil(bytes.length / 1000) });
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`The MAT-file of version 7.3 is cut short or damaged: HDF5 cannot read it. ${ADVICE}`);
  } finally {
    library.FS.unlink(FILE_NAME);
  }
}

function listVariables(file: File, context: ReadContext): (Variable & { entity: Dataset | Group })[] {
  const describe = (name: string, entity: Entity | null): ReturnType<typeof listVariables> => {
    if (!(entity instanceof Dataset || entity instanceof Group)) return [];
    const { MATLAB_class: kind, MATLAB_sparse: height, MATLAB_empty: isEmpty } = entity.attrs;
    if (entity instanceof Group && kind?.value === "struct" && !name.includes(".")) {
      const field = fieldOf(name, context);
      return describe(`${name}.${field}`, member(entity, field));
    }
    if (!NUMERIC_CLASS.test(String(kind?.value)) || isEmpty) return [];
    if (entity instanceof Group) {
      return [{ name, entity, sparse: true, rows: Number(height?.value), columns: lengthOf(member(entity, "jc")) - 1 }];
    }
    const sides = entity.shape ?? [];
    return sides.length === 2 ? [{ name, entity, sparse: false, rows: sides[1], columns: sides[0] }] : [];
  };
  return file.keys().flatMap((name) => (name.startsWith("#") ? [] : describe(name, file.get(name))));
}

function member(group: Group, name: string): Entity | null {
  return group.keys().includes(name) ? group.get(name) : null;
}

function lengthOf(entity: Entity | null): number {
  return entity instanceof Dataset ? (entity.shape ?? [0]).reduce((product, side) => product * side, 1) : 0;
}

function readVariable(entity: Dataset | Group, { rows, columns, sparse }: Variable, context: ReadContext): Entries {
  const shape = admitShape(context, rows, columns);
  const description = { shape, storage: "general", firstIndex: 1, transposed: sparse } as const;
  if (entity instanceof Dataset) {
    const { values, imaginary } = readNumbers(entity, context);
    const nonzeros = new TripletList(rows);
    for (let k = 0; k < values.length; k++) nonzeros.add(k % rows, Math.floor(k / rows), values[k], imaginary?.[k]);
    return { ...description, stored: nonzeros.toTriplets() };
  }
  // A matrix of zeros has neither indices nor values.
  const [pointers, indices, parts] = ["jc", "ir", "data"].map((name) => readNumbers(member(entity, name), context));
  if (indices.values.length !== parts.values.length) throw damagedMatFile("a sparse matrix has too few entries");
  const rowPointers = toPointers(pointers.values, columns, parts.values.length, "jc");
  return {
    ...description,
    stored: { size: columns, rowPointers, columnIndices: toIndices(indices.values, rows, "ir"), ...parts },
  };
}

function readNumbers(entity: Entity | null, { budget }: ReadContext): Values {
  const length = lengthOf(entity);
  if (!(entity instanceof Dataset) || length === 0) return { values: new Float64Array() };
  budget.spend(length * entity.metadata.size);
  checkCapacity(0, length);
  if (!entity.metadata.compound_type) {
    const numbers = entity.value;
    if (!ArrayBuffer.isView(numbers) || numbers.length !== length) throw damagedMatFile("numbers are missing");
    return {
      values: numbers instanceof Float64Array ? numbers : Float64Array.from(numbers as ArrayLike<number>, Number),
    };
  }
  const [values, imaginary] = [new Float64Array(length), new Float64Array(length)];
  const [height] = entity.shape ?? [];
  const step = Math.ceil((COMPLEX_PER_READ * height) / length);
  for (let from = 0, k = 0; from < height; from += step) {
    for (const pair of entity.slice([[from, Math.min(height, from + step)]]) as number[][]) {
      [values[k], imaginary[k]] = pair.map(Number);
      k++;
    }
  }
  return { values, imaginary };
}
