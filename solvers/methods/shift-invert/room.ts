import type { Block } from "../../../kernels/block.ts";
import type { Run } from "../../numerics/run.ts";
import { basisSize, type Design, tightBasisSize } from "./design.ts";
import type { Iteration } from "./iterate.ts";
import type { Remnant } from "./remnant.ts";

type Sizes = Pick<Iteration, "shape" | "room" | "mostVectors">;

/** Sizes the basis of each run. All are built in one block, since fresh memory is slow. */
export class BasisRoom {
  private readonly run: Run;
  private readonly design: Design;
  private block: Block | undefined;

  constructor(run: Run, design: Design) {
    this.run = run;
    this.design = design;
  }

  /** For a run that owes `total` of the pairs that are `wanted`. It stops at a set size, unless it is the last. */
  toResume({ projected: { rows, columns } }: Remnant, total: number, wanted: number): Sizes {
    const blockSize = rows - columns;
    const room = this.withColumns(rows, blockSize);
    const more = Math.max(3 * blockSize, total < wanted ? 2 * total + 4 : 3 * total + 64);
    const subspace = Math.min(room.columns - blockSize, columns + more);
    return { room, shape: { blockSize, subspace }, mostVectors: 0 };
  }

  /** After a run that found nothing, it no longer saves memory. */
  toStart(total: number, wanted: number, widestBlock: number, isRetry: boolean): Sizes {
    const { design } = this;
    const blockSize = Math.min(widestBlock, Math.max(design.blockSize, 8 * Math.ceil(total / 8)));
    // A small quota in a large cluster converges only with the rest of it.
    const ample = basisSize(design.stride ? Math.max(total, Math.min(wanted, design.widestShare)) : total, blockSize);
    const restarts = design.isTight && !isRetry && blockSize === design.blockSize;
    const subspace = restarts ? Math.max(design.subspace, tightBasisSize(total, blockSize, design.allowance)) : ample;
    return {
      room: this.withColumns(subspace + blockSize, blockSize),
      shape: { blockSize, subspace },
      mostVectors: restarts ? 1.5 * ample : 0,
    };
  }

  release(): void {
    if (this.block) this.run.algebra.release(this.block);
  }

  private withColumns(least: number, blockSize: number): Block {
    const { algebra, pencil } = this.run;
    if (this.block && this.block.columns >= Math.min(pencil.size, least)) return this.block;
    this.release();
    const columns = Math.max(least, this.design.subspace + 4 * blockSize);
    this.block = algebra.allocate(pencil.size, Math.min(pencil.size, columns));
    return this.block;
  }
}
