export interface Complex {
  readonly re: number;
  readonly im: number;
}

export function times(a: Complex, b: Complex): Complex {
  return { re: a.re * b.re - a.im * b.im, im: a.re * b.im + a.im * b.re };
}

/** x·a + y for real x and y. */
export function affine(x: number, a: Complex, y: number): Complex {
  return { re: x * a.re + y, im: x * a.im };
}
