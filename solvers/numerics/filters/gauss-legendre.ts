export interface QuadratureNode {
  readonly x: number;
  readonly weight: number;
}

/** The Gauss–Legendre rule of this order on each of `pieces` equal parts of [from, to]. */
export function gaussLegendre(order: number, pieces: number, from: number, to: number): QuadratureNode[] {
  const rule = Array.from({ length: order }, (_, i) => legendreNode(order, i));
  const half = (to - from) / (2 * pieces);
  return Array.from({ length: pieces }, (_, piece) =>
    rule.map(({ x, weight }) => ({ x: from + half * (2 * piece + 1 + x), weight: half * weight })),
  ).flat();
}

/** Newton's method on Pₙ, from the asymptotic place of its root i. */
function legendreNode(order: number, i: number): QuadratureNode {
  let x = Math.cos((Math.PI * (i + 0.75)) / (order + 0.5));
  let slope = 0;
  for (let iteration = 0; iteration < 6; iteration++) {
    let [lower, value] = [1, x];
    for (let k = 2; k <= order; k++) {
      const higher = ((2 * k - 1) * x * value - (k - 1) * lower) / k;
      lower = value;
      value = higher;
    }
    slope = (order * (x * value - lower)) / (x * x - 1);
    x -= value / slope;
  }
  return { x, weight: 2 / ((1 - x * x) * slope * slope) };
}
