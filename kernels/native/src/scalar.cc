// The functions of kernels/scalar as the methods of one class. See kernels/precompiled.ts for the other side.
#include <numeric>
#include <tuple>

#include "aside.h"
#include "scalar_runtime.h"
#include "thread_pool.h"

namespace scalar {
namespace {

#include "scalar.generated.h"

template <class T>
constexpr ArrayType kTypeOf = std::is_same_v<T, double> ? ArrayType::kDoubles : ArrayType::kIndices;

// Its address tells the classes apart.
template <class Class>
char tagOf;

// The first argument of a method takes the result. An object that is no record stays here, with all that it refers to,
// until a call returns an array.
class Scalar : public Kernel {
 public:
  Scalar(std::shared_ptr<Engine>, Arguments) {}

  template <auto kFunction, int kChanged>
  void run(Arguments given) {
    inArena([&] { call(kFunction, kChanged, given); });
  }

  double upperSurplusOnThreads(Arguments given) {
    const double mirror = given[1].number();
    ThreadPool pool(int(readCount(given[2], 1, 256)));
    std::vector<double> parts(pool.size());
    inArena([&] {
      Rows* matrix;
      read(given[0], Use::kRead, matrix);
      pool.runMayFail(pool.size(), [&](int part) {
        Arena own;
        arena = &own;
        parts[part] = upperSurplus(matrix, mirror, part, pool.size());
      });
    });
    return std::accumulate(parts.begin(), parts.end(), 0.0);
  }

  // orderSome on the quotient graph that is held, until it ends or passes these flops.
  void orderAside(Arguments given) {
    aside_.stop();
    QuotientGraph* quotient;
    read(given[0], Use::kWrite, quotient);
    flopsAside_ = 0;
    aside_.start([this, quotient, mostFlops = given[0].number()] {
      arena = &arena_;
      flopsAside_ = orderSome(quotient);
      return flopsAside_ >= 0 && flopsAside_ <= mostFlops;
    });
  }

  double hasEndedAside(Arguments) { return aside_.hasEnded(); }
  double stopAside(Arguments) { return aside_.stop(), flopsAside_; }

 private:
  template <class Job>
  void inArena(Job job) {
    aside_.stop();
    // In WebAssembly, a refusal runs no destructor.
    if (!held_) arena_.clear();
    arena = &arena_;
    job();
    if (!held_) arena_.clear();
  }

  template <class Result, class... Parameters>
  void call(Result (*function)(Parameters...), int changed, Arguments given) {
    static_assert(sizeof...(Parameters) < kMostArguments);
    std::tuple<Parameters...> values;
    int i = 0;
    std::apply([&](auto&... value) { ((read(given[i + 1], Use(changed >> i & 1), value), i++), ...); }, values);
    if constexpr (std::is_void_v<Result>) {
      std::apply(function, values);
    } else {
      write(given[0], "value", std::apply(function, values));
    }
  }

  void read(Value given, Use, double& value) { value = given.number(); }
  void read(Value given, Use, bool& value) { value = given.number(); }
  void read(Value given, Use, Int& value) { value = Int(readCount(given, INT32_MIN)); }

  template <class T>
  void read(Value given, Use use, TypedArray<T>& array) {
    const Span<char> bytes = given.array(kTypeOf<T>, use, INT32_MAX);
    // An empty array may have no address, and would then pass for null.
    array = bytes.size > 0 ? TypedArray<T>(reinterpret_cast<T*>(bytes.data), bytes.size) : TypedArray<T>(0);
  }

  template <class Class>
  void read(Value given, Use use, Class*& object) {
    if constexpr (std::is_base_of_v<Record, Class>) {
      object = make<Class>();
      object->forFields([&](const char* name, auto& field) { read(given.field(name), use, field); });
    } else {
      require(heldTag_ == &tagOf<Class>, "an object has the wrong kind");
      object = static_cast<Class*>(held_);
    }
  }

  void write(Value result, const char* name, double value) { result.setNumber(name, value); }
  void write(Value result, const char* name, Int value) { result.setNumber(name, value); }
  void write(Value result, const char* name, bool value) { result.setBoolean(name, value); }

  template <class T>
  void write(Value result, const char* name, TypedArray<T> array) {
    result.setArray(name, kTypeOf<T>, {reinterpret_cast<char*>(array.data), array.size});
    held_ = nullptr, heldTag_ = nullptr;
  }

  template <class Class>
  void write(Value result, const char*, Class* object) {
    if constexpr (std::is_base_of_v<Record, Class>) {
      object->forFields([&](const char* name, auto& field) { write(result, name, field); });
    } else {
      held_ = object, heldTag_ = &tagOf<Class>;
      result.setBoolean("isHeld", true);
    }
  }

  Arena arena_;
  void* held_ = nullptr;
  const char* heldTag_ = nullptr;
  double flopsAside_ = 0;
  // It comes last, so that it stops before the arena goes.
  Aside aside_;
};

}  // namespace
}  // namespace scalar

#define METHOD(name, changed) \
  { #name, call < scalar::Scalar, &scalar::Scalar::run < scalar::name, changed>> }

const KernelClass& scalarClass() {
  using scalar::Scalar;
  static const KernelClass kind = {"Scalar",
                                   create<Scalar>,
                                   {SCALAR_METHODS(METHOD),
                                    {"upperSurplusOnThreads", call<Scalar, &Scalar::upperSurplusOnThreads>},
                                    {"orderAside", call<Scalar, &Scalar::orderAside>},
                                    {"hasEndedAside", call<Scalar, &Scalar::hasEndedAside>},
                                    {"stopAside", call<Scalar, &Scalar::stopAside>}}};
  return kind;
}
