// The addon's memory, on large pages: on a virtual machine, the first touch of small ones can cost more than the work.
#pragma once
#include <sys/mman.h>

#include <cstring>
#include <map>
#include <mutex>

#include "host.h"

// The advice covers only the whole large pages inside the range.
inline void advisePages(void* start, size_t bytes, int advice) {
  const uintptr_t from = (uintptr_t(start) + kLargePage - 1) & -kLargePage,
                  to = (uintptr_t(start) + bytes) & -kLargePage;
  if (from < to) madvise(reinterpret_cast<void*>(from), to - from, advice);
}

inline void adviseLargePages([[maybe_unused]] void* start, [[maybe_unused]] size_t bytes) {
#ifdef MADV_HUGEPAGE
  advisePages(start, bytes, MADV_HUGEPAGE);
#endif
}

inline char* mapPages(Index bytes) {
  const Index whole = (bytes + kLargePage - 1) & -kLargePage;
  void* mapped =
      mmap(nullptr, whole + kLargePage, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (mapped == MAP_FAILED) outOfMemory();
  const Index skipped = -uintptr_t(mapped) % kLargePage;
  char* start = static_cast<char*>(mapped) + skipped;
  if (skipped > 0) munmap(mapped, skipped);
  munmap(start + whole, kLargePage - skipped);
  // The rest of the last large page would add to the peak.
  adviseLargePages(start, bytes);
  return start;
}

inline void unmapPages(void* start, Index bytes) { munmap(start, (bytes + kLargePage - 1) & -kLargePage); }

// Small blocks share the pages of one region, which goes back to the system when the last is freed.
class SharedPages {
 public:
  static SharedPages& instance() {
    static SharedPages* pages = new SharedPages;
    return *pages;
  }

  // Null if the block should have pages of its own.
  void* take(Index bytes) {
    if (bytes > kLargestBlock) return nullptr;
    const std::lock_guard<std::mutex> lock(mutex_);
    if (!region_) region_ = mapPages(kRegion);
    const Index room = (bytes + kLineBytes) & -kLineBytes;
    Index from = 0;
    for (auto block = ends_.begin(); block != ends_.end() && block->first - from < room; block++) from = block->second;
    if (from + room > kRegion) return nullptr;
    ends_[from] = from + room;
    return region_ + from;
  }

  // False if the block is not from here.
  bool give(void* start) {
    const std::lock_guard<std::mutex> lock(mutex_);
    if (!ends_.erase(Index(uintptr_t(start) - uintptr_t(region_)))) return false;
    if (ends_.empty()) unmapPages(region_, kRegion), region_ = nullptr;
    return true;
  }

  // Gives back the whole large pages between the blocks.
  void trim() {
    const std::lock_guard<std::mutex> lock(mutex_);
    Index from = 0;
    for (const auto& [start, end] : ends_) advisePages(region_ + from, start - from, MADV_DONTNEED), from = end;
    if (region_) advisePages(region_ + from, kRegion - from, MADV_DONTNEED);
  }

 private:
  static constexpr Index kRegion = 64 << 20, kLargestBlock = 3 << 20;

  std::mutex mutex_;
  char* region_ = nullptr;
  // Of the blocks in use, by their start.
  std::map<Index, Index> ends_;
};

inline void* takePages(Index bytes) {
  void* shared = SharedPages::instance().take(bytes);
  return shared ? shared : mapPages(bytes);
}

inline void* takeZeroPages(Index bytes) {
  void* shared = SharedPages::instance().take(bytes);
  return shared ? std::memset(shared, 0, bytes) : mapPages(bytes);
}

inline void dropPages(void* start, Index bytes) { advisePages(start, bytes, MADV_DONTNEED); }
inline void dropFreePages() { SharedPages::instance().trim(); }

inline void returnPages(void* start, Index bytes) {
  if (!SharedPages::instance().give(start)) unmapPages(start, bytes);
}
