/** Finite-element pencils on grids of unit boxes, as sums of Kronecker products of a line's matrices. */
import type { CsrMatrix } from "../../../matrix/csr.ts";

type Pencil = { matrix: CsrMatrix; mass: CsrMatrix };
/** For the nodes i and i + step of a line: ∫φᵢφⱼ, with the first or the second function differentiated. */
type Integral = (axis: number, first: boolean, second: boolean) => number;

/** Lamé's constants for Poisson's ratio 0.3. */
const [LAMBDA, MU] = [1.5, 1];

/** The first node of the first axis is joined to a clamped one, and all other faces are free. */
function lineIntegral(
  side: number,
  isClamped: boolean,
  i: number,
  step: number,
  first: boolean,
  second: boolean,
): number {
  const elements = step === 0 ? [...(i > 0 || isClamped ? [-1] : []), ...(i < side - 1 ? [1] : [])] : [step];
  return elements.reduce((sum, towards) => {
    const [own, other] = [-towards, step === 0 ? -towards : towards];
    return sum + (first && second ? own * other : first ? own / 2 : second ? other / 2 : step === 0 ? 1 / 3 : 1 / 6);
  }, 0);
}

function assemble(
  sides: readonly number[],
  unknowns: number,
  entry: (integral: Integral, a: number, b: number) => number,
): CsrMatrix {
  const strides = sides.map((_, axis) => sides.slice(0, axis).reduce((product, side) => product * side, 1));
  const steps = Array.from({ length: 3 ** sides.length }, (_, k) =>
    sides.map((_, axis) => (Math.floor(k / 3 ** axis) % 3) - 1),
  );
  const size = unknowns * sides.reduce((product, side) => product * side);
  const room = size * unknowns * steps.length;
  const [rowPointers, columnIndices, values] = [new Int32Array(size + 1), new Int32Array(room), new Float64Array(room)];
  for (let row = 0, next = 0; row < size; rowPointers[++row] = next) {
    const at = sides.map((side, axis) => Math.floor(row / unknowns / strides[axis]) % side);
    for (const step of steps.filter((each) =>
      each.every((by, axis) => at[axis] + by >= 0 && at[axis] + by < sides[axis]),
    )) {
      const node = step.reduce((sum, by, axis) => sum + (at[axis] + by) * strides[axis], 0);
      const integral: Integral = (axis, first, second) =>
        lineIntegral(sides[axis], axis === 0, at[axis], step[axis], first, second);
      for (let b = 0; b < unknowns; b++) {
        [columnIndices[next], values[next]] = [unknowns * node + b, entry(integral, row % unknowns, b)];
        if (values[next] !== 0) next++;
      }
    }
  }
  return {
    size,
    rowPointers,
    columnIndices: columnIndices.slice(0, rowPointers[size]),
    values: values.slice(0, rowPointers[size]),
  };
}

function pencilOn(
  sides: number[],
  unknowns: number,
  stiffness: (gradients: (a: number, b: number) => number, a: number, b: number) => number,
): Pencil {
  /** ∫∂ₐφᵢ∂ᵦφⱼ, where −1 stands for no derivative. */
  const product = (integral: Integral, a: number, b: number): number =>
    sides.reduce((all, _, axis) => all * integral(axis, axis === a, axis === b), 1);
  return {
    matrix: assemble(sides, unknowns, (integral, a, b) => stiffness((p, q) => product(integral, p, q), a, b)),
    mass: assemble(sides, unknowns, (integral, a, b) => (a === b ? product(integral, -1, -1) : 0)),
  };
}

export function membrane(...sides: [number, number]): Pencil {
  return pencilOn(sides, 1, (gradients) => gradients(0, 0) + gradients(1, 1));
}

export function elasticBlock(...sides: [number, number, number]): Pencil {
  return pencilOn(sides, 3, (gradients, a, b) => {
    const laplacian = a === b ? gradients(0, 0) + gradients(1, 1) + gradients(2, 2) : 0;
    return LAMBDA * gradients(a, b) + MU * (gradients(b, a) + laplacian);
  });
}
