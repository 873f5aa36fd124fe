// From columns to the lines of a panel and back, a square of vectors at a time.
#pragma once
#include "simd.h"

namespace {

// Exchanges the blocks of kSize entries that lie off the diagonal.
template <int kSize, int... kLane>
inline void exchange(Vector& first, Vector& second, Lanes<kLane...>) {
  const Vector low = SHUFFLE(first, second, (kLane & kSize ? kWidth + kLane - kSize : kLane)...);
  second = SHUFFLE(first, second, (kLane & kSize ? kWidth + kLane : kLane + kSize)...);
  first = low;
}

template <int kSize = 1>
inline void transposeSquare(Vector* square) {
  UNROLL for (int i = 0; i < kWidth; i++) {
    if (!(i & kSize)) exchange<kSize>(square[i], square[i + kSize], AllLanes());
  }
  if constexpr (2 * kSize < kWidth) transposeSquare<2 * kSize>(square);
}

template <bool kLoad>
void transpose(const Transposition& given) {
  const Transposition job = given;
  const Block block = job.block;
  const auto lineOf = [&](Index i) { return job.lines + (job.places ? job.places[i] : i) * job.lineStride; };
  const auto factorOf = [&](Index i) { return job.factors ? job.factors[job.rows ? job.rows[i] : i] : 1; };
  Index i = job.from;
  for (; i + kWidth <= job.to; i += kWidth) {
    UNROLL for (int j = 0; j < 8; j += kWidth) {
      Vector square[kWidth];
      UNROLL for (int k = 0; k < kWidth; k++) {
        if (kLoad) square[k] = j + k < block.columns ? load(block.column(j + k) + i) : Vector{};
        if (!kLoad) square[k] = factorOf(i + k) * load(lineOf(i + k) + j);
      }
      transposeSquare(square);
      UNROLL for (int k = 0; k < kWidth; k++) {
        if (kLoad) store(lineOf(i + k) + j, factorOf(i + k) * square[k]);
        if (!kLoad && j + k < block.columns) store(block.column(j + k) + i, square[k]);
      }
    }
  }
  for (; i < job.to; i++) {
    for (Index j = 0; j < 8; j++) {
      if (kLoad) lineOf(i)[j] = j < block.columns ? factorOf(i) * block.column(j)[i] : 0;
      if (!kLoad && j < block.columns) block.column(j)[i] = factorOf(i) * lineOf(i)[j];
    }
  }
}

}  // namespace
