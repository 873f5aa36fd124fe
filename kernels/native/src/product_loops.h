// Vector operations and dense products.
#pragma once
#include "transpose_loops.h"

namespace {

#ifdef __wasm__
// Without a fused multiply-add, twelve sums leave too few registers.
constexpr int kTileVectors = 2;
#else
constexpr int kTileVectors = 3;
#endif
constexpr int kTileRows = kTileVectors * kWidth;

// Σ term(i) for i < n, where terms(i) is a vector of them. Short partial sums keep the rounding from growing with n.
template <class Terms, class Term>
inline double sumInPieces(Index n, Terms terms, Term term) {
  constexpr Index kStep = 4 * kWidth, kPiece = 128 * kStep;
  double sum = 0;
  Index i = 0;
  while (i + kStep <= n) {
    Vector sums[4] = {};
    for (const Index end = smaller(n, i + kPiece); i + kStep <= end; i += kStep) {
      UNROLL for (int v = 0; v < 4; v++) sums[v] += terms(i + v * kWidth);
    }
    sum += sumLanes((sums[0] + sums[1]) + (sums[2] + sums[3]));
  }
  for (; i < n; i++) sum += term(i);
  return sum;
}

double dot(const double* x, const double* y, Index n) {
  return sumInPieces(
      n, [=](Index i) { return load(x + i) * load(y + i); }, [=](Index i) { return x[i] * y[i]; });
}

double weightedDot(const double* weights, const double* x, const double* y, Index n) {
  return sumInPieces(
      n, [=](Index i) { return load(weights + i) * load(x + i) * load(y + i); },
      [=](Index i) { return weights[i] * x[i] * y[i]; });
}

void axpby(double a, const double* x, double b, double* y, Index n) {
  for (Index i = 0; i < n; i++) y[i] = a * x[i] + b * y[i];
}

void scale(const double* factors, const double* x, double* y, Index n) {
  for (Index i = 0; i < n; i++) y[i] = factors[i] * x[i];
}

// Copies the first rows of `a` to a contiguous tile, and prefetches the tile after the next.
inline void packTile(Block a, double* tile) {
  for (Index p = 0; p < a.columns; p++, tile += kTileRows) {
    const double* source = a.column(p);
    if (a.rows >= kTileRows) {
      UNROLL for (int v = 0; v < kTileVectors; v++) store(tile + v * kWidth, load(source + v * kWidth));
      UNROLL for (int i = 0; i < kTileRows; i += 8) __builtin_prefetch(source + 2 * kTileRows + i);
    } else {
      for (Index i = 0; i < kTileRows; i++) tile[i] = i < a.rows ? source[i] : 0;
    }
  }
}

// A tile that is not packed lies in its block, `stride` apart, and the one after the next is prefetched.
template <bool kPacked>
__attribute__((always_inline)) inline void multiplyTile(const double* tile, Index stride, const double* b, Index depth,
                                                        double beta, Block c) {
  Vector sums[kTileColumns][kTileVectors] = {};
  _Pragma("GCC unroll 4") for (Index p = 0; p < depth; p++, tile += kPacked ? kTileRows : stride, b += kTileColumns) {
    UNROLL for (int i = 0; !kPacked && i < kTileRows; i += 8) __builtin_prefetch(tile + 2 * kTileRows + i);
    UNROLL for (int j = 0; j < kTileColumns; j++) {
      UNROLL for (int v = 0; v < kTileVectors; v++) sums[j][v] += load(tile + v * kWidth) * b[j];
    }
  }
  if (c.rows >= kTileRows && c.columns >= kTileColumns) {
    UNROLL for (int j = 0; j < kTileColumns; j++) {
      UNROLL for (int v = 0; v < kTileVectors; v++) {
        double* target = c.column(j) + v * kWidth;
        store(target, beta == 0 ? sums[j][v] : sums[j][v] + beta * load(target));
      }
    }
    return;
  }
  double edge[kTileColumns][kTileRows];
  UNROLL for (int j = 0; j < kTileColumns; j++) {
    UNROLL for (int v = 0; v < kTileVectors; v++) store(edge[j] + v * kWidth, sums[j][v]);
  }
  for (Index j = 0; j < smaller(c.columns, kTileColumns); j++) {
    double* target = c.column(j);
    for (Index i = 0; i < smaller(c.rows, kTileRows); i++) target[i] = edge[j][i] + (beta == 0 ? 0 : beta * target[i]);
  }
}

void multiplyAdd(Block a, const double* packedB, double beta, Block c, double* scratch) {
  // A narrow C makes the product memory-bound: read few columns of A at a time, in long runs.
  const bool narrow = c.columns <= 32;
  const Index depthStep = narrow ? 32 : 128, rowStep = narrow ? 960 : 240, columnStep = 192;
  for (Index j0 = 0; j0 < c.columns; j0 += columnStep) {
    for (Index i0 = 0; i0 < c.rows; i0 += rowStep) {
      for (Index p = 0; p == 0 || p < a.columns; p += depthStep) {
        const Index depth = smaller(depthStep, a.columns - p);
        for (Index i = i0; i < smaller(c.rows, i0 + rowStep); i += kTileRows) {
          const bool packs = !narrow || a.rows - i < kTileRows;
          if (packs) packTile({a.column(p) + i, a.rows - i, depth, a.stride}, scratch);
          for (Index j = j0; j < smaller(c.columns, j0 + columnStep); j += kTileColumns) {
            const double* b = packedB + j * a.columns + p * kTileColumns;
            const Block target = {c.column(j) + i, c.rows - i, c.columns - j, c.stride};
            if (packs) multiplyTile<true>(scratch, kTileRows, b, depth, p == 0 ? beta : 1, target);
            if (!packs) multiplyTile<false>(a.column(p) + i, a.stride, b, depth, p == 0 ? beta : 1, target);
          }
        }
      }
    }
  }
}

// A tile reads all of its rows before it writes them.
void transformInPlace(Block a, const double* packedG, Index columns, double* scratch) {
  for (Index i = 0; i < a.rows; i += kTileRows) {
    packTile(a.rowRange(i, a.rows), scratch);
    for (Index j = 0; j < columns; j += kTileColumns) {
      multiplyTile<true>(scratch, kTileRows, packedG + j * a.columns, a.columns, 0,
                         {a.column(j) + i, a.rows - i, columns - j, a.stride});
    }
  }
}

// Inner products of the first kTileColumns columns of `a` with kVectors·kWidth interleaved columns.
template <int kVectors>
inline void innerProductTile(Block a, const double* interleaved, double* out, Index outStride) {
  const double* columns[kTileColumns];
  UNROLL for (int i = 0; i < kTileColumns; i++) columns[i] = a.column(smaller(i, a.columns - 1));
  const double* ahead = a.column(kTileColumns);
  Vector sums[kTileColumns][kVectors] = {};
  const auto addRow = [&](Index p) __attribute__((always_inline)) {
    UNROLL for (int i = 0; i < kTileColumns; i++) {
      UNROLL for (int v = 0; v < kVectors; v++) {
        sums[i][v] += load(interleaved + (p * kVectors + v) * kWidth) * columns[i][p];
      }
    }
  };
  Index p = 0;
  // Eight rows are a cache line, so each column of the next tile is prefetched once a line.
  for (; p + 8 <= a.rows; p += 8) {
    UNROLL for (int k = 0; k < 8; k++) {
      if (k < kTileColumns) __builtin_prefetch(ahead + k * a.stride + p);
      addRow(p + k);
    }
  }
  for (; p < a.rows; p++) addRow(p);
  UNROLL for (int i = 0; i < kTileColumns; i++) {
    UNROLL for (int v = 0; v < kVectors; v++) {
      double* target = out + i * outStride + v * kWidth;
      store(target, load(target) + sums[i][v]);
    }
  }
}

// Row p of the first kWidth columns goes to target + p·stride. Missing columns are zero.
inline void interleave(Block b, double* target, Index stride) {
  Index p = 0;
  for (; p + kWidth <= b.rows; p += kWidth) {
    Vector square[kWidth];
    UNROLL for (int k = 0; k < kWidth; k++) square[k] = k < b.columns ? load(b.column(k) + p) : Vector{};
    transposeSquare(square);
    UNROLL for (int k = 0; k < kWidth; k++) store(target + (p + k) * stride, square[k]);
  }
  for (; p < b.rows; p++) {
    for (Index k = 0; k < kWidth; k++) target[p * stride + k] = k < b.columns ? b.column(k)[p] : 0;
  }
}

template <int kVectors>
void innerProductsBy(Block a, Block b, double* out, Index outStride, double* scratch) {
  constexpr Index kGroup = kVectors * kWidth, kRowStep = 256, kColumnStep = kProductScratch / kRowStep;
  for (Index j0 = 0; j0 < b.columns; j0 += kColumnStep) {
    const Index width = smaller(kColumnStep, b.columns - j0);
    for (Index p0 = 0; p0 < a.rows; p0 += kRowStep) {
      const Index rows = smaller(kRowStep, a.rows - p0);
      for (Index j = 0; j < width; j += kGroup) {
        UNROLL for (int k = 0; k < kGroup; k += kWidth) {
          interleave({b.column(j0 + j + k) + p0, rows, width - j - k, b.stride}, scratch + j * rows + k, kGroup);
        }
      }
      for (Index i = 0; i < a.columns; i += kTileColumns) {
        for (Index j = 0; j < width; j += kGroup) {
          innerProductTile<kVectors>({a.column(i) + p0, rows, a.columns - i, a.stride}, scratch + j * rows,
                                     out + i * outStride + j0 + j, outStride);
        }
      }
    }
  }
}

void innerProducts(Block a, Block b, double* out, Index outStride, double* scratch) {
  (b.columns <= kWidth ? innerProductsBy<1> : innerProductsBy<2>)(a, b, out, outStride, scratch);
}

double spinMultiplyAdds(Index rounds) {
  constexpr int kChains = 12;
  volatile double opaque = 0.5;
  const Vector factor = Vector{} + opaque;
  Vector chains[kChains];
  UNROLL for (int k = 0; k < kChains; k++) chains[k] = factor + double(k);
  for (Index round = 0; round < rounds; round++) {
    UNROLL for (int k = 0; k < kChains; k++) chains[k] = chains[k] * factor + factor;
  }
  UNROLL for (int k = 0; k < kChains; k++) opaque = sumLanes(chains[k]);
  return 2.0 * kWidth * kChains * rounds;
}

}  // namespace
