#pragma once
#ifdef __wasm__
// WebAssembly has one thread.
struct ThreadPool {
  explicit ThreadPool(int) {}
  int size() const { return 1; }
  template <class Job>
  void run(int, const Job& job) {
    job(0);
  }
  template <class Job>
  void runMayFail(int, const Job& job) {
    job(0);
  }
};
#else
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

#include "host.h"

// Runs the parts of one job side by side. Worker i takes part i, which keeps its data in one cache. The caller takes
// any part that has not been started, so a busy machine delays nothing but the parts under way. A part's result never
// depends on the thread that ran it.
class ThreadPool {
 public:
  explicit ThreadPool(int size) : seats_(size) {}

  ~ThreadPool() {
    stopping_ = true;
    wake();
    for (auto& worker : workers_) worker.join();
  }

  int size() const { return int(seats_.size()); }

  // Calls job(0) … job(parts − 1), with parts ≤ size(). The job must not throw.
  void run(int parts, const std::function<void(int)>& job) {
    if (parts == 1) return job(0);
    while (int(workers_.size()) + 1 < parts) workers_.emplace_back(&ThreadPool::serve, this, int(workers_.size()) + 1);
    job_ = &job;
    unfinished_ = parts - 1;
    for (int part = 1; part < parts; part++) seats_[part].posted = true;
    if (sleepers_ > 0) wake();
    job(0);
    for (int part = 1; part < parts; part++) take(part);
    for (int spins = 0; unfinished_ > 0; spins++) pause(spins);
  }

  // The same for a job that may throw.
  void runMayFail(int parts, const std::function<void(int)>& job) {
    std::vector<const char*> faults(parts);
    run(parts, [&](int part) { faults[part] = faultOf([&] { job(part); }); });
    for (const char* fault : faults) {
      if (fault) refuse(fault);
    }
  }

 private:
  struct alignas(64) Seat {
    std::atomic<bool> posted{false};
  };

  static void pause(int spins) {
    if (spins > 500) return std::this_thread::yield();
#if defined(__x86_64__)
    __builtin_ia32_pause();
#endif
  }

  void wake() {
    std::lock_guard<std::mutex> lock(mutex_);
    signal_.notify_all();
  }

  void take(int part) {
    if (!seats_[part].posted.exchange(false)) return;
    (*job_)(part);
    unfinished_--;
  }

  // Jobs come microseconds apart, and waking a sleeper takes longer, so a worker spins for a while first.
  void serve(int part) {
    const auto called = [&] { return seats_[part].posted || stopping_; };
    while (!stopping_) {
      const auto bedtime = std::chrono::steady_clock::now() + std::chrono::milliseconds(2);
      for (int spins = 0; !called() && std::chrono::steady_clock::now() < bedtime; spins++) pause(spins);
      if (!called()) {
        std::unique_lock<std::mutex> lock(mutex_);
        sleepers_++;
        // Plain `wait` would need a newer C++ library than Node.js does.
        while (!called()) signal_.wait_until(lock, std::chrono::system_clock::now() + std::chrono::hours(1));
        sleepers_--;
      }
      take(part);
    }
  }

  std::vector<Seat> seats_;
  std::vector<std::thread> workers_;
  const std::function<void(int)>* job_ = nullptr;
  alignas(64) std::atomic<int> unfinished_{0};
  alignas(64) std::atomic<int> sleepers_{0};
  std::atomic<bool> stopping_{false};
  std::mutex mutex_;
  std::condition_variable signal_;
};
#endif
