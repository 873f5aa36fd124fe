// Vectors of the width that this unit is compiled for. All is in an unnamed namespace and no standard template is
// used, so that the linker cannot hand code of a wider instruction set to another unit.
#pragma once
#include "loops.h"

#define UNROLL _Pragma("GCC unroll 16")

namespace {

#if defined(__AVX512F__)
constexpr int kVectorBytes = 64;
constexpr const char* kInstructionSet = "avx512";
#elif defined(__AVX2__)
constexpr int kVectorBytes = 32;
constexpr const char* kInstructionSet = "avx2";
#else
constexpr int kVectorBytes = 16;
constexpr const char* kInstructionSet = "baseline";
#endif

template <class T>
struct Simd {
  typedef T Vector __attribute__((vector_size(kVectorBytes)));
  typedef T Unaligned __attribute__((vector_size(kVectorBytes), aligned(sizeof(T))));
};
using Vector = Simd<double>::Vector;
constexpr int kWidth = kVectorBytes / sizeof(double);
// Columns of a dense product that are computed at once.
constexpr int kTileColumns = kVectorBytes == 64 ? 8 : 4;

template <int... kLane>
struct Lanes {};
#if defined(__AVX512F__)
using AllLanes = Lanes<0, 1, 2, 3, 4, 5, 6, 7>;
#elif defined(__AVX2__)
using AllLanes = Lanes<0, 1, 2, 3>;
#else
using AllLanes = Lanes<0, 1>;
#endif

#ifdef __clang__
#define SHUFFLE __builtin_shufflevector
#else
typedef int64_t Mask __attribute__((vector_size(kVectorBytes)));
#define SHUFFLE(first, second, ...) __builtin_shuffle(first, second, Mask{__VA_ARGS__})
#endif

template <class T>
inline typename Simd<T>::Vector load(const T* source) {
  return *reinterpret_cast<const typename Simd<T>::Unaligned*>(source);
}

template <class T>
inline void store(T* target, typename Simd<T>::Vector value) {
  *reinterpret_cast<typename Simd<T>::Unaligned*>(target) = value;
}

inline double sumLanes(Vector value) {
  double sum = 0;
  UNROLL for (int lane = 0; lane < kWidth; lane++) sum += value[lane];
  return sum;
}

inline Index smaller(Index a, Index b) { return a < b ? a : b; }

}  // namespace
