// FactorKernels of kernels/types.ts: argument checks, and the split of the work among threads.
#include "front_worker.h"

namespace {

// The last worker takes the shared fronts.
struct State {
  State(const Napi::CallbackInfo& info)
      : engine(readEngine(info[0])),
        tree(info[1].ToObject(), engine->pool.size()),
        job{*engine,
            tree,
            {info[2], tree},
            {info[3], tree},
            StoredFactor(tree),
            std::vector<Contribution>(tree.fronts),
            std::vector<double>(tree.size),
            0,
            {},
            false},
        workers(tree.workers() + 1),
        expectedFlops(readNumber(info[1].ToObject().Get("flops"))) {}

  const std::shared_ptr<Engine> engine;
  const AssemblyTree tree;
  Factorisation job;
  std::vector<FrontWorker> workers;
  const double expectedFlops;
  bool isRunning = false, hasFactor = false;
};

class Factor : public Napi::ObjectWrap<Factor> {
 public:
  explicit Factor(const Napi::CallbackInfo& info) : ObjectWrap(info), state_(std::make_unique<State>(info)) {}

  void start(const Napi::CallbackInfo& info) {
    State& state = this->state();
    const AssemblyTree& tree = state.tree;
    const Napi::Object given = info[0].ToObject();
    const double* scale = readByRow(given.Get("scale"));
    Factorisation& job = state.job;
    state.isRunning = false;
    for (Index i = 0; i < tree.size; i++) job.scale[i] = scale[tree.order[i]];
    job.shift = readNumber(given.Get("shift"));
    job.rule = {readNumber(given.Get("threshold")), readNumber(given.Get("tiny")), given.Get("pairs").ToBoolean()};
    job.keeps = given.Get("keeps").ToBoolean();
    state.hasFactor = state.hasFactor && !job.keeps;
    rethrow(attempt([&] {
      if (job.keeps) job.stored.clear();
      for (int w = 0; w < tree.workers(); w++)
        state.workers[w].start(job, w, tree.shares[w], tree.shares[w + 1], threadsEach());
      state.workers.back().start(job, tree.workers(), tree.shares.back(), tree.fronts, state.engine->pool.size());
    }));
    state.isRunning = true;
  }

  Napi::Value advance(const Napi::CallbackInfo& info) {
    State& state = this->state();
    const double flops = readNumber(info[0]);
    require(Env(), state.isRunning, "no factorisation is under way");
    state.isRunning = false;
    const int count = state.tree.workers();
    std::vector<const char*> faults(count);
    state.engine->pool.run(count, [&](int w) { faults[w] = attempt([&] { state.workers[w].advance(flops); }); });
    for (const char* fault : faults) rethrow(fault);
    const auto isFinished = [](const FrontWorker& worker) { return worker.isFinished(); };
    if (std::all_of(state.workers.begin(), state.workers.end() - 1, isFinished)) {
      rethrow(attempt([&] { state.workers.back().advance(flops); }));
    }
    state.isRunning = !std::all_of(state.workers.begin(), state.workers.end(), isFinished);
    state.hasFactor = state.hasFactor || (state.job.keeps && !state.isRunning);
    return Napi::Number::New(Env(), state.isRunning ? std::min(0.99, total(&Counts::flops) / state.expectedFlops) : 1);
  }

  Napi::Value counts(const Napi::CallbackInfo&) {
    auto result = Napi::Object::New(Env());
    result["negative"] = total(&Counts::negative), result["zero"] = total(&Counts::zero);
    result["delayed"] = total(&Counts::delayed), result["entries"] = total(&Counts::entries);
    result["flops"] = total(&Counts::flops);
    double dropped = 0;
    for (const FrontWorker& worker : state().workers) {
      if (worker.counts.dropped > dropped || std::isnan(worker.counts.dropped)) dropped = worker.counts.dropped;
    }
    result["dropped"] = dropped;
    return result;
  }

  Napi::Value pivots(const Napi::CallbackInfo&) {
    const StoredFactor& factor = stored();
    auto result = Napi::Float64Array::New(Env(), state().tree.size);
    for (Index row = 0; row < state().tree.size; row++) result.Data()[row] = factor.pivotOfRow(row);
    return result;
  }

  void sweep(const Napi::CallbackInfo& info) {
    const std::string op = info[0].ToString();
    const Block x = readBlock(info[2]), y = readBlock(info[4]);
    const double *before = readByRow(info[1]), *after = readByRow(info[3]);
    require(Env(), x.rows == state().tree.size && y.rows == x.rows && y.columns == x.columns,
            "the shapes do not match");
    StoredFactor& factor = stored();
    Engine& engine = *state().engine;
    factor.transfer<true>(engine, before, x);
    if (op == "solve" || op == "inverse L") factor.sweep(engine, false, true);
    if (op == "solve") factor.divide(engine);
    if (op == "solve" || op == "inverse Lt") factor.sweep(engine, true, true);
    if (op == "L" || op == "Lt") factor.sweep(engine, op == "Lt", false);
    factor.transfer<false>(engine, after, y);
  }

  void close(const Napi::CallbackInfo&) { state_.reset(); }

 private:
  State& state() {
    require(Env(), state_ != nullptr, "the factor is closed");
    return *state_;
  }

  StoredFactor& stored() {
    require(Env(), state().hasFactor, "no factor is kept");
    return state().job.stored;
  }

  // A worker that is alone has the threads to itself.
  int threadsEach() { return state().tree.workers() == 1 ? state().engine->pool.size() : 1; }

  const double* readByRow(const Napi::Value& value) {
    const Span<double> array = readDoubles(value);
    require(Env(), array.size == state().tree.size, "an array needs one entry for each row");
    return array.data;
  }

  double total(double Counts::*field) {
    double sum = 0;
    for (const FrontWorker& worker : state().workers) sum += worker.counts.*field;
    return sum;
  }

  // No exception may leave a thread of the pool.
  template <class Work>
  static const char* attempt(Work work) {
    try {
      work();
      return nullptr;
    } catch (const std::bad_alloc&) {
      return "memory could not be allocated";
    } catch (const std::logic_error&) {
      return "the analysis does not fit the matrix";
    }
  }

  void rethrow(const char* fault) { require(Env(), fault == nullptr, fault); }

  std::unique_ptr<State> state_;
};

}  // namespace

Napi::Function defineFactor(Napi::Env env) {
  return Factor::DefineClass(
      env, "Factor",
      {Factor::InstanceMethod("start", &Factor::start), Factor::InstanceMethod("advance", &Factor::advance),
       Factor::InstanceMethod("counts", &Factor::counts), Factor::InstanceMethod("pivots", &Factor::pivots),
       Factor::InstanceMethod("sweep", &Factor::sweep), Factor::InstanceMethod("close", &Factor::close)});
}
