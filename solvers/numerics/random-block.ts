import { type Block, columnList } from "../../kernels/block.ts";
import type { Run } from "./run.ts";

export function gaussianBlock(run: Pick<Run, "algebra" | "operator" | "random">, columns: number): Block {
  const block = run.algebra.allocate(run.operator.size, columns);
  for (const vector of columnList(block)) run.random.fillGaussian(vector);
  return block;
}

export function rademacherBlock({ algebra, operator, random }: Run, columns: number): Block {
  const block = algebra.allocate(operator.size, columns);
  for (const vector of columnList(block)) random.fillRademacher(vector);
  return block;
}
