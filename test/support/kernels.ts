import { Matrix } from "ml-matrix";
import { type Block, columnList } from "../../kernels/block.ts";
import { LinearAlgebra } from "../../kernels/dense/algebra.ts";
import { loadAddon } from "../../kernels/native/addon.ts";
import { nativeKernels } from "../../kernels/native/kernels.ts";
import { portableKernels } from "../../kernels/portable/kernels.ts";
import { Random } from "../../kernels/random.ts";
import { wasmKernels } from "../../kernels/wasm/kernels.ts";

export const addon = loadAddon();
if (!addon && process.env.CI) throw new Error("The native addon is not compiled.");

const algebraOn = (kernels) => new LinearAlgebra(kernels, async () => {});

export const portable = algebraOn(portableKernels);

/** Every instruction set of this processor, on one thread and on several. */
export const natives = (addon?.instructionSets() ?? []).flatMap((set) =>
  [1, 2, 3].map((threads) => [`${set} × ${threads}`, algebraOn(nativeKernels(addon, threads, set))] as const),
);

export const wasm = ["wasm", algebraOn(wasmKernels())] as const;

/** All that run the C++ loops. */
export const compiled = [...natives, wasm];

export const backends = [["portable", portable] as const, ...compiled];

export function randomBlock(rows, columns, seed = 1): Block {
  const block = portable.allocate(rows, columns);
  const random = new Random(seed);
  for (const vector of columnList(block)) random.fillGaussian(vector);
  return block;
}

export const toMatrix = (block: Block) => new Matrix(columnList(block).map((vector) => [...vector])).transpose();

export const distance = (a: Matrix, b: Matrix) => Matrix.sub(a, b).abs().max();
