import { type Block, column, columnRange, ranges } from "../../../kernels/block.ts";
import { mapOf } from "../../numerics/spectrum/map.ts";
import { DEFAULTS } from "../../problem/defaults.ts";
import type { Round } from "../filtered/round.ts";
import type { MomentFilter } from "../filtered/ssrr/restart.ts";
import { affine } from "./complex.ts";
import { shiftedMinres } from "./minres.ts";
import { momentWeights, upperNodes } from "./quadrature.ts";

const INNER_TOLERANCE = 1e-12;

/**
 * The errors of the solves leave the Ritz pairs with residuals of one to ten times the inner tolerance, so solves to
 * 1e-12 alone often never reach 1e-12. The last iterations therefore solve to a tenth of the outer tolerance, and to a
 * hundredth if that was not enough.
 */
function innerTolerance(outer: number, reached: number): number {
  const needed = reached < 10 * outer ? outer / 100 : reached < 1e5 * outer ? outer / 10 : 1;
  return Math.min(INNER_TOLERANCE, Math.max(needed, 1e-15));
}

/** MINRES gains a factor e in as many steps as the nearest node's distance from the spectrum goes into 1, in θ. */
export function expectedSteps({ settings, window }: Round, nodes: number): number {
  const height = Math.min(1, settings.aspect ?? DEFAULTS.aspect) * Math.sin(Math.PI / nodes);
  return -Math.log(INNER_TOLERANCE) / (0.5 * (window.arc[1] - window.arc[0]) * height);
}

/** Sₖ = Σⱼ wⱼ·pₖ(zⱼ)·(zⱼI − A)⁻¹V on the ellipse through the ends of the window. One solve serves all the moments. */
export function contourFilter(round: Round, nodeCount: number, moments: number): MomentFilter {
  const { context, settings, window } = round;
  const { algebra, operator } = context;
  const mappedCircle = mapOf(window.mapped);
  const radius = mappedCircle.halfWidth * window.map.halfWidth;
  const center = window.map.center + mappedCircle.center * window.map.halfWidth;
  const nodes = upperNodes(
    nodeCount,
    settings.nodePlacement ?? DEFAULTS.nodePlacement,
    settings.aspect ?? DEFAULTS.aspect,
  );
  const shifts = nodes.map(({ point }) => affine(radius, point, center));
  const weights = nodes.map((node) => {
    const t = affine(mappedCircle.halfWidth, node.point, mappedCircle.center);
    return momentWeights(node, t, settings.basis ?? "scaled", moments);
  });
  // A real node has no distance from the spectrum to go by.
  const stepsAllowed = shifts.some(({ im }) => im === 0)
    ? Number.POSITIVE_INFINITY
    : 10 * expectedSteps(round, nodeCount);
  const maxSteps = 1000 + Math.ceil(Math.min(stepsAllowed, 50 * operator.size));

  async function addMoments(
    v: Block,
    tolerance: number,
    momentColumn: (k: number, c: number) => Float64Array,
  ): Promise<number> {
    const before = operator.matvecs;
    const { solves, read } = await shiftedMinres(context, v, shifts, { tolerance, maxSteps });
    operator.work.filterMatvecs += operator.matvecs - before;
    operator.work.minresSteps += solves.flat().reduce((sum, { steps }) => sum + steps, 0);
    const [re, im] = [algebra.allocate(v.rows, v.columns), algebra.allocate(v.rows, v.columns)];
    for (const [node, nodeWeights] of weights.entries()) {
      read(node, re, im);
      for (const [k, weight] of nodeWeights.entries()) {
        for (let c = 0; c < v.columns; c++) {
          // (ζI − Â)⁻¹ = −radius·(A − zI)⁻¹
          algebra.kernels.dense.axpby(-radius * weight.re, column(re, c), 1, momentColumn(k, c));
          algebra.kernels.dense.axpby(radius * weight.im, column(im, c), 1, momentColumn(k, c));
        }
      }
      await algebra.pause();
    }
    algebra.release(re, im);
    return Math.max(...solves.flat().map(({ residual }) => residual));
  }

  return {
    moments,
    refines: settings.refine ?? true,
    async apply(v: Block, s: Block, reached: number): Promise<string | undefined> {
      const tolerance = innerTolerance(window.tolerance / window.spectrum.norm, reached);
      s.data.fill(0);
      let worst = 0;
      // MINRES holds dozens of slots, so narrow groups stay nearer the cache.
      for (const [from, to] of ranges(v.columns, operator.width / 2)) {
        const residual = await addMoments(columnRange(v, from, to), tolerance, (k, c) =>
          column(s, k * v.columns + from + c),
        );
        worst = Math.max(worst, residual);
      }
      if (worst <= INNER_TOLERANCE) return undefined;
      return (
        `MINRES stopped at a residual of ${worst.toExponential(1)} within ${maxSteps} steps: a quadrature ` +
        "node is too close to an eigenvalue. Use the midpoint nodes, a wider interval or another method."
      );
    },
  };
}
