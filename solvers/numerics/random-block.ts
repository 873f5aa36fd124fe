import { type Block, columnList } from "../../kernels/block.ts";
import type { Arithmetic } from "./operator.ts";

export function gaussianBlock({ algebra, operator, random }: Arithmetic, columns: number): Block {
  const block = algebra.allocate(operator.size, columns);
  for (const vector of columnList(block)) random.fillGaussian(vector);
  return block;
}

export function rademacherBlock({ algebra, operator, random }: Arithmetic, columns: number): Block {
  const block = algebra.allocate(operator.size, columns);
  for (const vector of columnList(block)) random.fillRademacher(vector);
  return block;
}
