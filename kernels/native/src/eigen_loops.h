// The O(m³) loops of the symmetric eigensolver. A strip is kStripRows rows of a block, stored contiguously.
#pragma once
#include "product_loops.h"

namespace {

// Updates kColumns columns from column j on; they share the loads of v, w, x and y.
template <int kColumns>
inline void updateAndMultiplyColumns(Block a, Index j, const double* v, const double* w, const double* x, double* y) {
  double vj[kColumns], wj[kColumns], xj[kColumns], tails[kColumns] = {};
  Vector sums[kColumns] = {};
  UNROLL for (int k = 0; k < kColumns; k++) vj[k] = v[j + k], wj[k] = w[j + k], xj[k] = x[j + k];
  const auto updateEntry = [&](Index i, int k) {
    const double entry = a.column(j + k)[i] -= v[i] * wj[k] + w[i] * vj[k];
    tails[k] += entry * x[i];
    if (i != j + k) y[i] += entry * xj[k];
  };
  // Vectors end at the last row, which keeps their alignment the same in every column and call.
  const Index first = j + kColumns + (a.rows - j - kColumns) % kWidth;
  UNROLL for (int k = 0; k < kColumns; k++) {
    for (Index i = j + k; i < first; i++) updateEntry(i, k);
  }
  for (Index i = first; i < a.rows; i += kWidth) {
    const Vector vi = load(v + i), wi = load(w + i), xi = load(x + i);
    Vector yi = load(y + i);
    UNROLL for (int k = 0; k < kColumns; k++) {
      const Vector entries = load(a.column(j + k) + i) - vi * wj[k] - wi * vj[k];
      store(a.column(j + k) + i, entries);
      sums[k] += entries * xi;
      yi += entries * xj[k];
    }
    store(y + i, yi);
  }
  UNROLL for (int k = 0; k < kColumns; k++) y[j + k] += tails[k] + sumLanes(sums[k]);
}

// Runs of columns are dealt from the last one back, so that each stays with its thread while A shrinks.
void updateAndMultiply(Block a, const double* v, const double* w, const double* x, double* y, int part, int parts) {
  constexpr Index kRun = 16;
  for (Index i = 0; i < a.rows; i++) y[i] = 0;
  for (Index end = a.columns - part * kRun; end > 0; end -= parts * kRun) {
    Index j = end < kRun ? 0 : end - kRun;
    for (; j + 4 <= end; j += 4) updateAndMultiplyColumns<4>(a, j, v, w, x, y);
    for (; j < end; j++) updateAndMultiplyColumns<1>(a, j, v, w, x, y);
  }
}

constexpr int kStripVectors = 4;

// One pass subtracts reflector k's term and forms the product with reflector k + 1.
void reflectStrip(double* strip, Block reflectors, const double* tau) {
  for (Index row = 0; row < kStripRows; row += kStripVectors * kWidth) {
    Vector term[kStripVectors] = {};
    for (Index k = -1; k < reflectors.columns; k++) {
      const double* applied = reflectors.column(k < 0 ? 0 : k);
      const Index following = smaller(k + 1, reflectors.columns - 1);
      Vector product[kStripVectors] = {};
      for (Index j = k < 0 ? 0 : k; j < reflectors.rows; j++) {
        double* column = strip + j * kStripRows + row;
        const double entry = applied[j], followingEntry = j > k ? reflectors.column(following)[j] : 0;
        UNROLL for (int v = 0; v < kStripVectors; v++) {
          const Vector z = load(column + v * kWidth) - term[v] * entry;
          store(column + v * kWidth, z);
          product[v] += z * followingEntry;
        }
      }
      UNROLL for (int v = 0; v < kStripVectors; v++) term[v] = product[v] * tau[following];
    }
  }
}

// The column that a sweep carries downwards stays in registers.
void rotateStrip(double* strip, const int32_t* sweeps, Index sweepCount, const double* rotations) {
  for (Index row = 0; row < kStripRows; row += kStripVectors * kWidth) {
    const double* rotation = rotations;
    for (Index sweep = 0; sweep < sweepCount; sweep++) {
      const Index low = sweeps[2 * sweep], high = sweeps[2 * sweep + 1];
      double* column = strip + high * kStripRows + row;
      Vector carried[kStripVectors];
      UNROLL for (int v = 0; v < kStripVectors; v++) carried[v] = load(column + v * kWidth);
      for (Index j = high; j > low; j--, column -= kStripRows, rotation += 2) {
        const double c = rotation[0], s = rotation[1];
        UNROLL for (int v = 0; v < kStripVectors; v++) {
          const Vector left = load(column - kStripRows + v * kWidth);
          store(column + v * kWidth, s * left + c * carried[v]);
          carried[v] = c * left - s * carried[v];
        }
      }
      UNROLL for (int v = 0; v < kStripVectors; v++) store(column + v * kWidth, carried[v]);
    }
  }
}

}  // namespace
