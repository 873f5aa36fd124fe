#pragma once
#include <algorithm>
#include <cstdint>
#include <cstdlib>

#include "host.h"

#ifdef __wasm__
inline void* takePages(Index bytes) {
  void* start = bytes < INT32_MAX ? aligned_alloc(kLineBytes, (bytes + kLineBytes - 1) & -kLineBytes) : nullptr;
  if (!start) outOfMemory();
  return start;
}

inline void returnPages(void* start, Index) { free(start); }
#else
#include <sys/mman.h>

// Large pages spare most page faults and TLB misses. The advice covers only the whole ones inside the range.
inline void adviseLargePages([[maybe_unused]] void* start, [[maybe_unused]] size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr uintptr_t kPage = 2 << 20;
  const uintptr_t from = (uintptr_t(start) + kPage - 1) & ~(kPage - 1), to = (uintptr_t(start) + bytes) & ~(kPage - 1);
  if (from < to) madvise(reinterpret_cast<void*>(from), to - from, MADV_HUGEPAGE);
#endif
}

inline void* takePages(Index bytes) {
  void* start = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (start == MAP_FAILED) outOfMemory();
  adviseLargePages(start, bytes);
  return start;
}

inline void returnPages(void* start, Index bytes) { munmap(start, bytes); }
#endif

// Aligned memory that only grows, and goes back to the system when freed. Growing loses the contents.
template <class T>
class Buffer {
 public:
  Buffer() = default;
  Buffer(const Buffer&) = delete;
  ~Buffer() { free(); }

  T* data() const { return data_; }
  Index capacity() const { return Index(bytes_ / sizeof(T)) - 1; }
  void swap(Buffer& other) { std::swap(data_, other.data_), std::swap(bytes_, other.bytes_); }

  T* reserve(Index count) {
    const Index bytes = (count + 1) * sizeof(T);
    if (bytes <= bytes_) return data_;
    free();
    data_ = static_cast<T*>(takePages(bytes));
    bytes_ = bytes;
    return data_;
  }

  void free() {
    if (data_) returnPages(data_, bytes_);
    data_ = nullptr;
    bytes_ = 0;
  }

 private:
  T* data_ = nullptr;
  Index bytes_ = 0;
};

// A Buffer that is filled from its start, and keeps its contents when it grows.
template <class T>
class Stack {
 public:
  const T* data() const { return buffer_.data(); }
  Index size() const { return size_; }
  void clear() { size_ = 0; }
  void truncate(Index size) { size_ = size; }

  void reserve(Index count) {
    if (count <= buffer_.capacity()) return;
    Buffer<T> larger;
    std::copy_n(buffer_.data(), size_, larger.reserve(std::max<Index>(count, 1 << 16)));
    buffer_.swap(larger);
  }

  // Room for `count` more, which stays in place until the next push.
  T* push(Index count) {
    if (size_ + count > buffer_.capacity()) reserve(2 * (size_ + count));
    return buffer_.data() + (size_ += count) - count;
  }

 private:
  Buffer<T> buffer_;
  Index size_ = 0;
};
