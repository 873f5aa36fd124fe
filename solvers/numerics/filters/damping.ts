/** ρⱼ = sin((j + 1)α)/((d + 2)·sin α) + (1 − (j + 1)/(d + 2))·cos jα with α = π/(d + 2), for j = 0 … d. */
export function jacksonFactors(degree: number): Float64Array {
  const alpha = Math.PI / (degree + 2);
  return new Float64Array(degree + 1).map(
    (_, j) =>
      Math.sin((j + 1) * alpha) / ((degree + 2) * Math.sin(alpha)) + (1 - (j + 1) / (degree + 2)) * Math.cos(j * alpha),
  );
}

/** ρⱼ = I₀(β√(1 − (j/d)²))/I₀(β). Its ripple falls like e^(−β), and an edge spreads over about ±β/d in θ. */
export function kaiserFactors(degree: number, beta: number): Float64Array {
  const peak = besselI0(beta);
  return new Float64Array(degree + 1).map((_, j) => besselI0(beta * Math.sqrt(1 - (j / degree) ** 2)) / peak);
}

/** The Kaiser kernel at x = d·θ from its centre, for large d, with the value 1 at the centre. */
export function kaiserKernel(beta: number, x: number): number {
  const root = Math.sqrt(Math.abs(beta * beta - x * x)) || Number.EPSILON;
  return ((Math.abs(x) <= beta ? Math.sinh(root) : Math.sin(root)) / root) * (beta / Math.sinh(beta));
}

function besselI0(x: number): number {
  let sum = 1;
  for (let k = 1, term = 1; term > 1e-17 * sum; k++) {
    term *= (x * x) / (4 * k * k);
    sum += term;
  }
  return sum;
}
