#pragma once
#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <cstring>

#include "host.h"

#ifdef __wasm__
inline void* takePages(Index bytes) {
  void* start = bytes < INT32_MAX ? aligned_alloc(kLineBytes, (bytes + kLineBytes - 1) & -kLineBytes) : nullptr;
  if (!start) outOfMemory();
  return start;
}

inline void* takeZeroPages(Index bytes) { return std::memset(takePages(bytes), 0, bytes); }

inline void dropPages(void*, Index) {}
inline void dropFreePages() {}

inline void returnPages(void* start, Index) { free(start); }
#else
#include "pages.h"
#endif

template <class T>
struct PageAllocator {
  using value_type = T;
  PageAllocator() = default;
  template <class Other>
  PageAllocator(const PageAllocator<Other>&) {}
  T* allocate(size_t count) { return static_cast<T*>(takePages(Index(count) * sizeof(T))); }
  void deallocate(T* start, size_t count) { returnPages(start, Index(count) * sizeof(T)); }
  bool operator==(const PageAllocator&) const { return true; }
  bool operator!=(const PageAllocator&) const { return false; }
};

// For what grows with the matrix.
template <class T>
using List = std::vector<T, PageAllocator<T>>;

constexpr Index kLargeBytes = 16 << 20;

// Aligned memory that only grows. Growing loses the contents.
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

  // Worth it between uses only where the next first touch costs little beside the work.
  void freeIfLarge() {
    if (isLarge()) free();
  }

  // The same for some of the elements. They stay addressable.
  void dropIfLarge(Index from, Index count) const {
    if (isLarge()) dropPages(data_ + from, count * sizeof(T));
  }

  void free() {
    if (data_) returnPages(data_, bytes_);
    data_ = nullptr;
    bytes_ = 0;
  }

 private:
  bool isLarge() const { return bytes_ > kLargeBytes; }

  T* data_ = nullptr;
  Index bytes_ = 0;
};

// A Buffer that is filled from its start, and keeps its contents when it grows.
template <class T>
class Stack {
 public:
  T* data() const { return buffer_.data(); }
  Index size() const { return size_; }
  Index capacity() const { return buffer_.capacity(); }
  void clear() { size_ = 0; }
  void clearAndFree() { clear(), buffer_.free(); }
  void clearAndFreeIfLarge() { clear(), buffer_.freeIfLarge(); }
  void dropIfLarge(Index from, Index count) const { buffer_.dropIfLarge(from, count); }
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
