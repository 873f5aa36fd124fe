// A solver for the harness: subspace iteration with a Chebyshev–Jackson filter.
//   cjss experiment table6 --generated --method subspace-iteration.mjs
import { EigenvalueDecomposition, Matrix, QrDecomposition } from "ml-matrix";

const dot = (x, y) => x.reduce((sum, entry, i) => sum + entry * y[i], 0);
const rowsOf = (matrix) => matrix.to2DArray().map((row) => Float64Array.from(row));

export default {
  name: "subspace-iteration",

  async solve({ size, apply }, [a, b], { tolerance, seed, signal }) {
    const times = (x, y = new Float64Array(size)) => apply(x, y) ?? y;
    const sign = () => {
      seed = (48271 * seed) % 2147483647;
      return seed & 1024 ? 1 : -1;
    };
    const signs = () => new Float64Array(size).map(sign);

    // ‖A‖, by the power method.
    let norm = 1;
    for (let step = 0, x = signs(); step < 200; step++) {
      x = times(x).map((entry) => entry / norm);
      norm = Math.sqrt(dot(x, x));
    }

    const radius = 1.1 * norm;
    const [alpha, beta] = [a, b].map((end) => Math.acos(Math.max(-1, Math.min(1, end / radius))));
    const degree = Math.ceil(30 / (alpha - beta));
    const angle = Math.PI / (degree + 1);
    const jackson = (j) =>
      ((degree + 1 - j) * Math.cos(j * angle) + Math.sin(j * angle) / Math.tan(angle)) / (degree + 1);
    const filter = (x) => {
      const sum = x.map((entry) => (entry * (alpha - beta)) / Math.PI);
      let [older, old, product] = [new Float64Array(size), x.slice(), new Float64Array(size)];
      for (let j = 1; j <= degree; j++, [older, old] = [old, older]) {
        const weight = (2 * jackson(j) * (Math.sin(j * alpha) - Math.sin(j * beta))) / (Math.PI * j);
        apply(old, product);
        for (let i = 0; i < size; i++) {
          older[i] = ((j === 1 ? 1 : 2) * product[i]) / radius - older[i];
          sum[i] += weight * older[i];
        }
      }
      return sum;
    };

    const count = Array.from({ length: 10 }, signs).reduce((sum, x) => sum + dot(x, filter(x)) / 10, 0);
    let block = Array.from({ length: Math.min(size, Math.ceil(1.6 * count + 12)) }, () => filter(signs()));
    for (let iteration = 0; iteration < 50; iteration++) {
      signal.throwIfAborted();
      const basis = new QrDecomposition(new Matrix(block).transpose()).orthogonalMatrix.transpose();
      const projected = new Matrix(rowsOf(basis).map((x) => times(x))).mmul(basis.transpose());
      const ritz = new EigenvalueDecomposition(projected, { assumeSymmetric: true });
      const vectors = rowsOf(ritz.eigenvectorMatrix.transpose().mmul(basis));
      block = vectors.map(filter);

      // A Ritz value in the interval is spurious if the filter does not pass its vector.
      const pairs = ritz.realEigenvalues
        .map((value, i) => ({ value, vector: vectors[i], gain: dot(vectors[i], block[i]) }))
        .filter(({ value, gain }) => a <= value && value <= b && gain > 0.25);
      const residualOf = ({ value, vector }) => Math.hypot(...times(vector).map((y, i) => y - value * vector[i]));
      if (iteration > 0 && pairs.every((pair) => residualOf(pair) < tolerance * norm)) {
        return { eigenvalues: pairs.map(({ value }) => value), eigenvectors: pairs.map(({ vector }) => vector) };
      }
    }
    throw new Error("No convergence in 50 iterations.");
  },
};
