// The loops inside a front. The pivot tests are those of kernels/portable/front.ts.
#pragma once
#include "simd.h"

namespace {

inline double magnitude(double x) { return __builtin_fabs(x); }

inline double larger(double a, double b) { return a > b ? a : b; }

inline double& entryOf(const Front& front, Index i, Index j) { return i < j ? front.column(i)[j] : front.column(j)[i]; }

// Of the rows from `from` to the end of the padding, which is zero.
inline double largestFrom(const double* column, Index from, Index stride) {
  double largest = 0;
  for (; from % kWidth != 0; from++) largest = larger(largest, magnitude(column[from]));
  Vector lanes = {};
  for (; from < stride; from += kWidth) {
    const Vector entries = load(column + from), sizes = entries < 0 ? -entries : entries;
    lanes = sizes > lanes ? sizes : lanes;
  }
  UNROLL for (int lane = 0; lane < kWidth; lane++) largest = larger(largest, lanes[lane]);
  return largest;
}

// In what is left of column j, without its diagonal.
inline double largestBeside(const Front& front, Index done, Index j) {
  double largest = largestFrom(front.column(j), j + 1, front.stride);
  for (Index i = done; i < j; i++) largest = larger(largest, magnitude(front.column(i)[j]));
  return largest;
}

inline void swapVariables(const Front& front, Index first, Index second) {
  if (first == second) return;
  const auto exchange = [](auto& a, auto& b) {
    const auto held = a;
    a = b, b = held;
  };
  for (Index i = 0; i < front.order; i++) {
    if (i != second) exchange(entryOf(front, i, first), entryOf(front, i == first ? second : i, second));
  }
  exchange(front.variables[first], front.variables[second]);
}

// Whole vectors reach a little above the diagonal, where nothing is read.
inline void eliminateSingle(const Front& front, Index k, Index through, bool isZero) {
  double* source = front.column(k);
  front.diagonal[k] = isZero ? 0 : source[k];
  front.offDiagonal[k] = 0;
  const double inverse = isZero ? 0 : 1 / source[k];
  for (Index j = k + 1; j < through; j++) {
    const double factor = source[j] * inverse;
    if (factor == 0) continue;
    double* target = front.column(j);
    for (Index i = j - j % kWidth; i < front.stride; i += kWidth) {
      store(target + i, load(target + i) - factor * load(source + i));
    }
  }
  for (Index i = k - k % kWidth; i < front.stride; i += kWidth) store(source + i, inverse * load(source + i));
}

inline void eliminatePair(const Front& front, Index k, Index through) {
  double *left = front.column(k), *right = front.column(k + 1);
  const double b = left[k + 1], p = left[k] / b, q = right[k + 1] / b, factor = 1 / (b * (p * q - 1));
  front.diagonal[k] = left[k], front.diagonal[k + 1] = right[k + 1];
  front.offDiagonal[k] = b, front.offDiagonal[k + 1] = 0;
  for (Index j = k + 2; j < through; j++) {
    const double first = factor * (q * left[j] - right[j]), second = factor * (p * right[j] - left[j]);
    double* target = front.column(j);
    for (Index i = j - j % kWidth; i < front.stride; i += kWidth) {
      store(target + i, load(target + i) - first * load(left + i) - second * load(right + i));
    }
  }
  for (Index i = k + 2; i < front.order; i++) {
    const double first = left[i], second = right[i];
    left[i] = factor * (q * first - second), right[i] = factor * (p * second - first);
  }
  left[k + 1] = 0;
}

// The column of [done, end) that makes a stable 2 × 2 pivot with column j, or −1.
inline Index findPartner(const Front& front, double threshold, Index done, Index end, Index j) {
  Index t = -1;
  double b = 0;
  for (Index i = done; i < end; i++) {
    if (i != j && magnitude(entryOf(front, i, j)) > b) t = i, b = magnitude(entryOf(front, i, j));
  }
  if (t < 0) return -1;
  double& joint = entryOf(front, t, j);
  const double held = joint, p = entryOf(front, j, j) / b, q = entryOf(front, t, t) / b;
  // A joint that is as good as zero would overflow the test below.
  if (!(larger(magnitude(p), magnitude(q)) < 1e100)) return -1;
  joint = 0;
  const double first = largestBeside(front, done, j), second = largestBeside(front, done, t);
  joint = held;
  const double determinant = magnitude(p * q - 1);
  const double growth = larger(magnitude(q) * first + second, first + magnitude(p) * second);
  return determinant >= larger(1, magnitude(p * q)) / 2 && threshold * growth <= determinant * b ? t : -1;
}

Index eliminate(const Front& front, const PivotRule& rule, Index done, Index from, Index end, Index through) {
  for (Index j = from; j < end; j = j < done ? done : j + 1) {
    const double pivot = magnitude(front.column(j)[j]), largest = largestBeside(front, done, j);
    const bool isZero = pivot <= rule.tiny && largest <= rule.tiny;
    if (isZero || (pivot > rule.tiny && pivot >= rule.threshold * largest)) {
      swapVariables(front, done, j);
      eliminateSingle(front, done++, through, isZero);
      continue;
    }
    const Index t = rule.pairs ? findPartner(front, rule.threshold, done, end, j) : -1;
    if (t < 0) continue;
    swapVariables(front, done, j);
    swapVariables(front, done + 1, t == done ? j : t);
    eliminatePair(front, done, through);
    done += 2;
  }
  return done;
}

// −(LD)ᵀ for the rows [from, to) and the pivots [first, last), interleaved as multiplyAdd wants it.
void packUpdate(const Front& front, Index from, Index to, Index first, Index last, double* packed) {
  for (Index j = from; j < to; j += kTileColumns) {
    const Index width = smaller(kTileColumns, to - j);
    for (Index k = first; k < last; k++, packed += kTileColumns) {
      const bool follows = k > 0 && front.offDiagonal[k - 1] != 0;
      const double d = front.diagonal[k], b = front.offDiagonal[follows ? k - 1 : k];
      const double *own = front.column(k) + j, *other = b == 0 ? own : front.column(follows ? k - 1 : k + 1) + j;
      if (width == kTileColumns) {
        UNROLL for (int i = 0; i < kTileColumns; i += kWidth)
            store(packed + i, -d * load(own + i) - b * load(other + i));
      } else {
        for (Index i = 0; i < kTileColumns; i++) packed[i] = i < width ? -d * own[i] - b * other[i] : 0;
      }
    }
  }
}

// Positions ascend, so eight that span eight places are consecutive.
void addScattered(const double* source, const int32_t* positions, Index count, double* target) {
  Index i = 0;
  for (; i + 8 <= count; i += 8) {
    if (positions[i + 7] - positions[i] == 7) {
      double* run = target + positions[i];
      UNROLL for (int v = 0; v < 8; v += kWidth) store(run + v, load(run + v) + load(source + i + v));
    } else {
      UNROLL for (int k = 0; k < 8; k++) target[positions[i + k]] += source[i + k];
    }
  }
  for (; i < count; i++) target[positions[i]] += source[i];
}

}  // namespace
