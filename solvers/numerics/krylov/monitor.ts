import { type Block, zeros } from "../../../kernels/block.ts";
import type { Context } from "../context.ts";

const SKETCHES = 4;
/** The drift of a block that follows two reorthogonalised ones. */
const ROUNDING_DRIFT = 1e-14;

/**
 * Tells when a Lanczos block has drifted from the basis V enough to be reorthogonalised, without reading V:
 * for a Gaussian G, ‖Wᵀ(V·G)‖ estimates ‖WᵀV‖, and V·G is kept up to date as V grows.
 */
export class OrthogonalityMonitor {
  private readonly context: Context;
  private readonly limit: number;
  private readonly sketch: Block;
  private lastDrift = ROUNDING_DRIFT;
  private mustFollowUp = false;

  constructor(context: Context, limit: number) {
    this.context = context;
    this.limit = limit;
    this.sketch = context.algebra.allocate(context.operator.size, SKETCHES);
  }

  async reset(basis: Block): Promise<void> {
    this.sketch.data.fill(0);
    await this.add(basis);
  }

  /** Returns the weights that the block was added with. */
  async add(block: Block): Promise<Block> {
    const weights = zeros(block.columns, SKETCHES);
    this.context.random.fillGaussian(weights.data);
    await this.context.algebra.multiplyAdd(1, block, weights, 1, this.sketch);
    return weights;
  }

  /**
   * Adds the block if it is orthonormal and orthogonal to the basis, within the limit. The recurrence has two terms, so
   * the block after a refused one is refused too: it would bring the drift straight back.
   */
  async admits(block: Block): Promise<boolean> {
    const { algebra } = this.context;
    if (this.mustFollowUp) {
      this.mustFollowUp = false;
      return false;
    }
    const weights = await this.add(block);
    const errors = await algebra.innerProducts(block, this.sketch);
    algebra.kernels.dense.axpby(-1, weights.data, 1, errors.data);
    const drift = algebra.norm(errors.data) / Math.sqrt(SKETCHES);
    // What reorthogonalisation removes is an error in the decomposition, so it must come before the limit is passed.
    const nextDrift = drift * Math.max(1, drift / this.lastDrift);
    this.mustFollowUp = !(nextDrift <= this.limit);
    this.lastDrift = this.mustFollowUp ? ROUNDING_DRIFT : Math.max(drift, ROUNDING_DRIFT);
    if (this.mustFollowUp) await algebra.multiplyAdd(-1, block, weights, 1, this.sketch);
    return !this.mustFollowUp;
  }
}
