// As much of JavaScript as kernels/scalar uses, for its translation to C++. Where C++ would give another
// result, as for an index out of range or an Int that overflows, the call is refused.
#pragma once
#include <cstring>
#include <limits>
#include <new>
#include <type_traits>

#include "arguments.h"
#include "memory.h"

namespace scalar {

using Int = int32_t;

// Zeroed memory, none of which is freed until all is.
class Arena {
 public:
  Arena() = default;
  Arena(const Arena&) = delete;
  ~Arena() { clear(); }

  void* take(Index bytes) {
    const Index room = (bytes + 16) & -16;
    if (room > kLargestChunk / 8) return takeBlock(room);
    if (room > left_) next_ = takeBlock(left_ = chunk_ = std::max(room, std::min(2 * chunk_, kLargestChunk)));
    left_ -= room;
    return (next_ += room) - room;
  }

  void clear() {
    for (const auto& block : blocks_) returnPages(block.data, block.size);
    blocks_.clear();
    std::memset(first_, 0, sizeof first_);
    next_ = first_, left_ = chunk_ = sizeof first_;
  }

 private:
  // Chunks grow, since a block that the shared pages have no room for takes a whole large page.
  static constexpr Index kLargestChunk = 2 << 20;

  char* takeBlock(Index bytes) {
    Span<char>& block = blocks_.emplace_back();
    block = {static_cast<char*>(takeZeroPages(bytes)), bytes};
    return block.data;
  }

  std::vector<Span<char>> blocks_;
  // Enough for a call's records, so that a small loop maps no pages.
  alignas(16) char first_[512] = {};
  char* next_ = first_;
  Index left_ = sizeof first_, chunk_ = sizeof first_;
};

// Of the call under way.
inline PER_THREAD Arena* arena;

template <class Class, class... Given>
Class* make(Given... given) {
  return new (arena->take(sizeof(Class))) Class(given...);
}

template <class T>
struct TypedArray {
  T* data = nullptr;
  // Wider than an entry, so that the compiler knows that no store changes it.
  Index size = 0;

  TypedArray() = default;
  TypedArray(T* data, Index size) : data(data), size(size) {}
  explicit TypedArray(Index length) : size(length) {
    if (length < 0 || length > INT32_MAX) outOfMemory();
    data = static_cast<T*>(arena->take(size * sizeof(T)));
  }

  explicit operator bool() const { return data; }
  T& operator[](Int i) const {
    if (__builtin_expect(uint64_t(uint32_t(i)) >= uint64_t(size), 0)) refuse("an index is out of range");
    return data[uint32_t(i)];
  }
  T& operator[](Index i) const {
    if (__builtin_expect(uint64_t(i) >= uint64_t(size), 0)) refuse("an index is out of range");
    return data[i];
  }

  Int length() const { return Int(size); }
  TypedArray fill(T value) const { return std::fill_n(data, size, value), *this; }
  void sort() const { std::sort(data, data + size); }
  void set(TypedArray source) const { std::memmove(subarray(0, source.length()).data, source.data, source.bytes()); }
  size_t bytes() const { return size * sizeof(T); }

  TypedArray subarray(Int from) const { return subarray(from, length()); }
  TypedArray subarray(Int from, Int to) const {
    require(0 <= from && from <= to && to <= size, "a range exceeds its array");
    return {data + from, to - from};
  }

  TypedArray slice() const { return slice(0, length()); }
  TypedArray slice(Int from, Int to) const {
    const TypedArray copy(to - from);
    return copy.set(subarray(from, to)), copy;
  }
};

using Int32Array = TypedArray<int32_t>;
using Uint8Array = TypedArray<uint8_t>;
using Float64Array = TypedArray<double>;

// Int[]. Its copies share its entries.
class IntList {
 public:
  explicit operator Int32Array() const { return state_->entries; }
  Int& operator[](Index i) const { return state_->entries[i]; }
  Int length() const { return state_->entries.length(); }
  void shorten(Int length) const { state_->entries = state_->entries.subarray(0, length); }

  void push(Int entry) const {
    auto& [entries, room] = *state_;
    if (entries.size == room.size) (room = Int32Array(2 * entries.size + 64)).set(entries);
    entries = room.subarray(0, length() + 1);
    entries[length() - 1] = entry;
  }

 private:
  struct State {
    Int32Array entries{0}, room;
  };
  State* state_ = make<State>();
};

// A class with a constructor, and one without.
struct Object {};
struct Record {
  template <class Visit>
  void forFields(Visit) {}
};

// JavaScript's operators on whole numbers.
namespace js {

inline void requireRoom(bool fits) {
  if (__builtin_expect(!fits, 0)) refuse("a whole number is out of range");
}

inline Int toInt(Index whole) { return requireRoom(whole == Int(whole)), Int(whole); }
inline Int toInt(double whole) { return requireRoom(whole >= INT32_MIN && whole <= INT32_MAX), Int(whole); }

// Up to 2⁴⁷, so that a sum of 64 products is still exact in a double.
inline Index multiply(Int a, Int b) {
  const Index product = Index{a} * b, most = Index{1} << 47;
  return requireRoom(-most <= product && product <= most), product;
}

inline Int remainder(Int a, Int b) { return requireRoom(b > 0), a % b; }
constexpr Int shiftLeft(Int a, Int bits) { return Int(uint32_t(a) << bits); }
constexpr Int shiftRight(Int a, Int bits) { return a >> bits; }
constexpr Int shiftRightUnsigned(Int a, Int bits) { return Int(uint32_t(a) >> bits); }

// x++ and x--, for a step of 1 and −1.
template <int kStep, class T>
T postfix(T& x) {
  using Limits = std::numeric_limits<T>;
  const T before = x;
  if constexpr (std::is_integral_v<T>) requireRoom(kStep > 0 ? before < Limits::max() : before > Limits::min());
  x = before + kStep;
  return before;
}

template <int kStep, class T>
T prefix(T& x) {
  return postfix<kStep>(x), x;
}

}  // namespace js

namespace Math {
constexpr double LN2 = M_LN2;
inline double abs(double x) { return std::fabs(x); }
inline double sqrt(double x) { return std::sqrt(x); }
inline double floor(double x) { return std::floor(x); }
// NaN if either is, and −0 is below 0.
inline double max(double a, double b) { return a > b || a != a || (a == b && std::signbit(b)) ? a : b; }
inline double min(double a, double b) { return a < b || a != a || (a == b && std::signbit(a)) ? a : b; }
}  // namespace Math

namespace Number {
constexpr double EPSILON = std::numeric_limits<double>::epsilon();
constexpr double POSITIVE_INFINITY = std::numeric_limits<double>::infinity();
}  // namespace Number

}  // namespace scalar
