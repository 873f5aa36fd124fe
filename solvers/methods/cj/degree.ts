/** d = ⌈Dπ²/w^(4/3) + π²(M − 1)²/(K²w)⌉ − 2, where w is the width of the interval after the map to [−1, 1]. */
export function paperDegree(mappedWidth: number, moments: number, { D, K }: { D: number; K: number }): number {
  const squared = Math.PI ** 2;
  const degree = (D * squared) / mappedWidth ** (4 / 3) + (squared * (moments - 1) ** 2) / (K * K * mappedWidth);
  return Math.max(2, Math.ceil(degree) - 2);
}
