import type { SolveResult } from "../../browser.ts";
import { npyHeader } from "../../datasets/write/npy.ts";
import { create, element } from "./dom.ts";

const MOST_MODES = 24;

/** `sides` are those of a generated grid, the first varying fastest. */
export function showResult(result: SolveResult, size: number, sides: readonly number[]): void {
  const { eigenvalues, eigenvectors, residuals, errorBounds, isComplex } = result;
  const rows = eigenvalues.map((value, i) => [
    `${i + 1}`,
    value.toPrecision(15),
    residuals[i].toExponential(1),
    errorBounds[i].toExponential(1),
  ]);
  element("values").replaceChildren(...rows.map((row) => create("tr", ...row.map((text) => create("td", text)))));

  const modes = sides.length > 1 ? eigenvectors.slice(0, MOST_MODES) : [];
  const figures = modes.map((vector, i) =>
    create("figure", drawMode(vector, sides), create("figcaption", `λ = ${eigenvalues[i].toPrecision(6)}`)),
  );
  element("modes").replaceChildren(...figures);

  offer("values-link", ["eigenvalue,residual\n", ...eigenvalues.map((value, i) => `${value},${residuals[i]}\n`)]);
  offer("vectors-link", [
    npyHeader({ rows: size, columns: eigenvalues.length, isComplex }),
    ...eigenvectors,
  ] as BlobPart[]);
  element("result").hidden = false;
}

/** Red above zero and blue below. Of a 3D grid, the layer with the largest entry. */
function drawMode(vector: Float64Array, [width, height]: readonly number[]): HTMLCanvasElement {
  const peak = vector.reduce((best, entry, i) => (Math.abs(entry) > Math.abs(vector[best]) ? i : best), 0);
  const first = peak - (peak % (width * height));
  const image = new ImageData(width, height);
  for (const [i, entry] of vector.subarray(first, first + width * height).entries()) {
    const level = entry / vector[peak];
    const full = level > 0 ? [190, 40, 40] : [30, 90, 170];
    image.data.set([...full.map((channel) => 255 + Math.abs(level) * (channel - 255)), 255], 4 * i);
  }
  const canvas = Object.assign(create("canvas"), { width, height });
  canvas.getContext("2d")?.putImageData(image, 0, 0);
  return canvas;
}

function offer(id: string, parts: BlobPart[]): void {
  const link = element<HTMLAnchorElement>(id);
  URL.revokeObjectURL(link.href);
  link.href = URL.createObjectURL(new Blob(parts));
}
