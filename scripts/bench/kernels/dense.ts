/** The dense work of a solve: tall products, QR, and the projected eigenproblem. */
import { copyInto } from "../../../kernels/block.ts";
import { householderQr } from "../../../kernels/dense/householder.ts";
import { symmetricEigen } from "../../../kernels/dense/symmetric-eigen.ts";
import { gaussianBlock, medianSeconds, peerSeconds, type Rig, type Timing, withAlgebra } from "./timing.ts";

export const EIGEN_ORDERS = [352, 800];
export const eigenKernel = (order: number): string => `symmetric eigenproblem, order ${order}`;

/** A basis, and the block that is orthogonalised against it. */
const [BASIS_COLUMNS, BLOCK_COLUMNS] = [352, 16];
const QR_COLUMNS = 176;

export function timeDense(
  rig: Rig,
  rows: number,
  setting: Pick<Timing, "threads" | "instructionSet">,
): Promise<Timing[]> {
  return withAlgebra(rig, setting, async (algebra) => {
    const timings: Timing[] = [];
    const basis = gaussianBlock(algebra, rows, BASIS_COLUMNS);
    for (const columns of [BLOCK_COLUMNS, BASIS_COLUMNS]) {
      const [tall, small] = [gaussianBlock(algebra, rows, columns), gaussianBlock(algebra, BASIS_COLUMNS, columns)];
      const products = {
        QᵀW: async () => algebra.innerProducts(basis, tall),
        Q·C: async () => algebra.multiplyAdd(1, basis, small, 0, tall),
      };
      for (const [name, product] of Object.entries(products)) {
        const kernel = `${name}, ${rows} × ${BASIS_COLUMNS} × ${columns}`;
        const flops = 2 * rows * BASIS_COLUMNS * columns;
        timings.push({ kernel, ...setting, flops, seconds: await medianSeconds(rig, product) });
      }
    }

    const factorisations = [
      {
        kernel: `Householder QR with Q formed, ${rows} × ${Math.min(rows, QR_COLUMNS)}`,
        peer: { kernel: "qr", rows, columns: Math.min(rows, QR_COLUMNS) },
        factor: householderQr,
      },
      ...EIGEN_ORDERS.map((order) => ({
        kernel: eigenKernel(order),
        peer: { kernel: "eigen", rows: order, columns: order },
        factor: symmetricEigen,
      })),
    ];
    for (const { kernel, peer, factor } of factorisations) {
      const [given, copy] = [
        gaussianBlock(algebra, peer.rows, peer.columns),
        algebra.allocate(peer.rows, peer.columns),
      ];
      const seconds = await medianSeconds(
        rig,
        async () => factor(algebra, copy),
        () => copyInto(copy, given),
      );
      timings.push({ kernel, ...setting, seconds, peerSeconds: peerSeconds(rig, setting.threads, peer) });
    }
    return timings;
  });
}
