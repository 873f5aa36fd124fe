#pragma once
#ifdef __wasm__
// WebAssembly has one thread, so nothing is done aside.
struct Aside {
  template <class Step>
  void start(Step) {}
  bool hasEnded() const { return true; }
  void stop() {}
};
#else
#include <atomic>
#include <thread>
#include <utility>

#include "host.h"

// Repeats a step on a thread of its own, while JavaScript goes on. The step may touch no JavaScript value.
class Aside {
 public:
  ~Aside() { join(); }

  // Until the step returns false.
  template <class Step>
  void start(Step step) {
    stop();
    mustStop_ = false;
    thread_ = std::thread([this, step] {
      fault_ = faultOf([&] {
        while (!mustStop_ && step()) continue;
      });
      mustStop_ = true;
    });
  }

  bool hasEnded() const { return mustStop_; }

  // Waits for the step under way, and passes on what a step has thrown.
  void stop() {
    join();
    if (fault_) refuse(std::exchange(fault_, nullptr));
  }

 private:
  void join() {
    mustStop_ = true;
    if (thread_.joinable()) thread_.join();
  }

  std::thread thread_;
  std::atomic<bool> mustStop_{true};
  const char* fault_ = nullptr;
};
#endif
