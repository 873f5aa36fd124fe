#pragma once
#include <sys/mman.h>

#include <cstdint>
#include <new>

#include "loops.h"

// Large pages spare most page faults and TLB misses. The advice covers only the whole ones inside the range.
inline void adviseLargePages([[maybe_unused]] void* start, [[maybe_unused]] size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr uintptr_t kPage = 2 << 20;
  const uintptr_t from = (uintptr_t(start) + kPage - 1) & ~(kPage - 1), to = (uintptr_t(start) + bytes) & ~(kPage - 1);
  if (from < to) madvise(reinterpret_cast<void*>(from), to - from, MADV_HUGEPAGE);
#endif
}

// Page-aligned memory that only grows, and goes back to the system when freed. Growing loses the contents.
template <class T>
class Buffer {
 public:
  Buffer() = default;
  Buffer(const Buffer&) = delete;
  ~Buffer() { free(); }

  T* data() const { return data_; }

  T* reserve(Index count) {
    const size_t bytes = (count + 1) * sizeof(T);
    if (bytes <= bytes_) return data_;
    free();
    void* start = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (start == MAP_FAILED) throw std::bad_alloc();
    adviseLargePages(start, bytes);
    bytes_ = bytes;
    return data_ = static_cast<T*>(start);
  }

  void free() {
    if (data_) munmap(data_, bytes_);
    data_ = nullptr;
    bytes_ = 0;
  }

 private:
  T* data_ = nullptr;
  size_t bytes_ = 0;
};
