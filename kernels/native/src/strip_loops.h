// Sweeps with the factor, on panels with eight vectors in each row. The pivots' rows stay in registers.
// A sweep that goes through the strips backwards reads their rows backwards too.
#pragma once
#include "simd.h"

namespace {

// A pass takes this many vectors of each row, and the pivots' rows then fill eight registers.
constexpr int kPassVectors = kWidth == 8 ? 1 : 2, kStripColumns = 8 / kPassVectors;

// x ← Lx or x ← L⁻¹x, for one pass over the rows [from, to) of a strip. Those of its triangle are taken too unless
// kTail.
template <int kColumns, bool kInverse, bool kTail>
inline void scatterStrip(const double* l, const int32_t* rows, Index from, Index to, double* x) {
  Vector pivots[kPassVectors][kColumns];
  UNROLL for (int v = 0; v < kPassVectors; v++) {
    UNROLL for (int j = 0; j < kColumns; j++) {
      double* own = x + Index{rows[j]} * 8 + v * kWidth;
      const Vector before = load(own);
      Vector sum = before;
      UNROLL for (int k = 0; !kTail && k < j; k++) sum += l[j * kColumns + k] * pivots[v][k];
      pivots[v][j] = kInverse ? -sum : before;
      if (!kTail) store(own, sum);
    }
  }
  for (Index step = from; step < to; step++) {
    const Index i = kInverse ? step : to - 1 + from - step;
    double* row = x + Index{rows[i]} * 8;
    __builtin_prefetch(l + i * kColumns + (kInverse ? 256 : -256));
    Vector sums[kPassVectors];
    UNROLL for (int v = 0; v < kPassVectors; v++) {
      sums[v] = load(row + v * kWidth);
      UNROLL for (int j = 0; j < kColumns; j++) sums[v] += l[i * kColumns + j] * pivots[v][j];
    }
    UNROLL for (int v = 0; v < kPassVectors; v++) store(row + v * kWidth, sums[v]);
  }
}

// x ← Lᵀx or x ← L⁻ᵀx.
template <int kColumns, bool kInverse, bool kTail>
inline void gatherStrip(const double* l, const int32_t* rows, Index from, Index to, double* x) {
  Vector sums[kPassVectors][kColumns] = {};
  for (Index step = from; step < to; step++) {
    const Index i = kInverse ? to - 1 + from - step : step;
    __builtin_prefetch(l + i * kColumns + (kInverse ? -256 : 256));
    const double* row = x + Index{rows[i]} * 8;
    UNROLL for (int j = 0; j < kColumns; j++) {
      UNROLL for (int v = 0; v < kPassVectors; v++) sums[v][j] += l[i * kColumns + j] * load(row + v * kWidth);
    }
  }
  UNROLL for (int v = 0; v < kPassVectors; v++) {
    UNROLL for (int j = kColumns - 1; j >= 0; j--) {
      double* own = x + Index{rows[j]} * 8 + v * kWidth;
      const Vector before = load(own), after = kInverse ? before - sums[v][j] : before + sums[v][j];
      store(own, after);
      UNROLL for (int k = 0; !kTail && k < j; k++) sums[v][k] += l[j * kColumns + k] * (kInverse ? after : before);
    }
  }
}

template <bool kTransposed, bool kInverse, int kColumns, bool kTail>
inline void sweepRows(const StripSweep& sweep, const Strip& strip, Index from, Index to) {
  const auto run = kTransposed ? gatherStrip<kColumns, kInverse, kTail> : scatterStrip<kColumns, kInverse, kTail>;
  for (Index panel = 0; panel < sweep.panels; panel++) {
    for (Index lane = 0; lane < 8; lane += kPassVectors * kWidth) {
      run(sweep.values + strip.values, sweep.rows + strip.rows, from, to, sweep.x + panel * sweep.panelStride + lane);
    }
  }
}

template <bool kTransposed, bool kInverse, int kColumns = kStripColumns>
inline void sweepStrip(const StripSweep& sweep, const Strip& strip) {
  if constexpr (kColumns > 1) {
    if (strip.columns < kColumns) return sweepStrip<kTransposed, kInverse, kColumns - 1>(sweep, strip);
  }
  sweepRows<kTransposed, kInverse, kColumns, false>(sweep, strip, kColumns, strip.height - sweep.leftOut);
}

template <bool kTransposed, bool kInverse>
void sweepStrips(const StripSweep& sweep) {
  for (Index i = 0; i < sweep.count; i++) {
    const Strip& strip = sweep.strips[kTransposed == kInverse ? sweep.count - 1 - i : i];
    const Index end = strip.height - sweep.leftOut;
    if (sweep.tail == 0) sweepStrip<kTransposed, kInverse>(sweep, strip);
    if (sweep.tail > 0) sweepRows<kTransposed, kInverse, kStripColumns, true>(sweep, strip, end - sweep.tail, end);
  }
}

void multiplySymmetric(const SymmetricProduct& given) {
  const SymmetricProduct job = given;
  constexpr int kVectors = 8 / kWidth;
  for (Index j = job.to - 1; j >= job.from; j--) {
    Vector own[kVectors], sums[kVectors] = {};
    UNROLL for (int v = 0; v < kVectors; v++) {
      own[v] = load(job.x + j * 8 + v * kWidth);
      store(job.y + j * 8 + v * kWidth, sums[v]);
    }
    for (Index p = job.pointers[j]; p < job.pointers[j + 1]; p++) {
      const Index i = job.rows[p];
      // The diagonal is taken twice.
      const double entry = job.scale[i] * job.values[p] * job.scale[j] * (1 - 0.5 * (i == j));
      double* target = job.y + (i + (i < job.shared ? 0 : job.offset)) * 8;
      UNROLL for (int v = 0; v < kVectors; v++) {
        sums[v] += entry * load(job.x + i * 8 + v * kWidth);
        store(target + v * kWidth, load(target + v * kWidth) + entry * own[v]);
      }
    }
    UNROLL for (int v = 0; v < kVectors; v++) {
      store(job.y + j * 8 + v * kWidth, load(job.y + j * 8 + v * kWidth) + sums[v]);
    }
  }
}

}  // namespace
