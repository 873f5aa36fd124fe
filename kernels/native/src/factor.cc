// FactorKernels of kernels/types.ts: argument checks, and the split of the work among threads.
#include "front_worker.h"

namespace {

class Factor : public Kernel {
 public:
  Factor(std::shared_ptr<Engine> engine, Arguments given)
      : engine_(std::move(engine)),
        tree_(given[0], engine_->pool.size()),
        job_{*engine_,
             tree_,
             {given[1], tree_},
             {given[2], tree_},
             StoredFactor(tree_),
             List<Contribution>(tree_.fronts),
             List<double>(tree_.size),
             0,
             {},
             false,
             0},
        workers_(tree_.workers() + 1),
        expectedFlops_(given[0].field("flops").number()),
        isLarge_(8 * given[0].field("entries").number() > kLargeBytes) {
    // A large factor has pages of its own, so it cannot use those that the analysis has left.
    if (isLarge_) dropFreePages();
  }

  void start(Arguments given) {
    const Value job = given[0];
    const double* scale = readByRow(job.field("scale"));
    isRunning_ = false;
    for (Index i = 0; i < tree_.size; i++) job_.scale[i] = scale[tree_.order[i]];
    job_.shift = job.field("shift").number();
    job_.rule = {job.field("threshold").number(), job.field("tiny").number(), job.field("pairs").number() != 0};
    job_.keeps = job.field("keeps").number() != 0;
    job_.mostBytes = job.field("mostBytes").isUndefined() ? INFINITY : job.field("mostBytes").number();
    hasFactor_ = hasFactor_ && !job_.keeps;
    if (job_.keeps) job_.stored.clear(job_.scale);
    for (int w = 0; w < tree_.workers(); w++) workers_[w].start(job_, w, tree_.shares[w], tree_.shares[w + 1]);
    workers_.back().start(job_, tree_.workers(), tree_.shares.back(), tree_.fronts);
    isRunning_ = true;
  }

  double advance(Arguments given) {
    const double flops = given[0].number();
    require(isRunning_, "no factorisation is under way");
    isRunning_ = false;
    const auto isFinished = [](const FrontWorker& worker) { return worker.isFinished(); };
    std::atomic<int> busy{tree_.workers() - int(std::count_if(workers_.begin(), workers_.end() - 1, isFinished))};
    std::atomic<bool> mustStop{false};
    // No thread waits: all stop when one has done its flops, and a worker that is left alone gets all the threads.
    if (busy > 1) {
      engine_->pool.runMayFail(tree_.workers(), [&](int w) {
        if (workers_[w].isFinished()) return;
        workers_[w].advance(flops, 1, mustStop);
        if (!workers_[w].isFinished() || --busy == 1) mustStop = true;
      });
    } else {
      std::find_if_not(workers_.begin(), workers_.end() - 1, isFinished)
          ->advance(flops, engine_->pool.size(), mustStop);
    }
    isRunning_ = !std::all_of(workers_.begin(), workers_.end(), isFinished);
    hasFactor_ = hasFactor_ || (job_.keeps && !isRunning_);
    if (!isRunning_) freeWorkspace();
    return isRunning_ ? std::min(0.99, total(&Counts::flops) / expectedFlops_) : 1;
  }

  void discard(Arguments) {
    require(!isRunning_, "a factorisation is under way");
    hasFactor_ = false;
    job_.stored.discard();
  }

  double count(Arguments given) {
    if (given[0].is("negative")) return total(&Counts::negative);
    if (given[0].is("zero")) return total(&Counts::zero);
    if (given[0].is("delayed")) return total(&Counts::delayed);
    if (given[0].is("entries")) return total(&Counts::entries);
    if (given[0].is("flops")) return total(&Counts::flops);
    double dropped = 0;
    for (const FrontWorker& worker : workers_) {
      if (worker.counts.dropped > dropped || std::isnan(worker.counts.dropped)) dropped = worker.counts.dropped;
    }
    return dropped;
  }

  void writePivots(Arguments given) {
    const StoredFactor& factor = stored();
    double* pivots = readByRow(given[0], Use::kWrite);
    for (Index row = 0; row < tree_.size; row++) pivots[row] = factor.pivotOfRow(row);
  }

  void sweep(Arguments given) {
    const Value op = given[0];
    const Block x = readBlock(given[2]), y = readBlock(given[4], Use::kWrite);
    const double *before = readByRow(given[1]), *after = readByRow(given[3]);
    require(x.rows == tree_.size && y.rows == x.rows && y.columns == x.columns, "the shapes do not match");
    StoredFactor& factor = op.is("none") ? job_.stored : stored();
    Engine& engine = *engine_;
    const bool solves = op.is("solve"), weighs = op.is("mass by G"), areBothPlaced = given[5].is("both");
    factor.transfer<true>(engine, before, x, areBothPlaced || given[5].is("X"));
    if (weighs || op.is("inverse Gt")) factor.divide<true>(engine), factor.sweep(engine, true, true);
    if (weighs) factor.multiply(engine, job_.mass);
    if (weighs || op.is("inverse G")) factor.sweep(engine, false, true), factor.divide<true>(engine);
    if (solves || op.is("inverse L")) factor.sweep(engine, false, true);
    if (solves) factor.divide<false>(engine);
    if (solves || op.is("inverse Lt")) factor.sweep(engine, true, true);
    if (op.is("L") || op.is("Lt")) factor.sweep(engine, op.is("Lt"), false);
    factor.transfer<false>(engine, after, y, areBothPlaced || given[5].is("Y"));
  }

 private:
  // The solves that follow a large factor are the peak of memory, and take far longer than touching this again.
  void freeWorkspace() {
    const bool freesAll = isLarge_ && job_.keeps;
    for (FrontWorker& worker : workers_) freesAll ? worker.freeAll() : worker.freeStack();
    if (freesAll) dropFreePages();
  }

  StoredFactor& stored() {
    require(hasFactor_, "no factor is kept");
    return job_.stored;
  }

  double* readByRow(Value value, Use use = Use::kRead) {
    const Span<double> array = readDoubles(value, use);
    require(array.size == tree_.size, "an array needs one entry for each row");
    return array.data;
  }

  double total(double Counts::*field) {
    double sum = 0;
    for (const FrontWorker& worker : workers_) sum += worker.counts.*field;
    return sum;
  }

  const std::shared_ptr<Engine> engine_;
  const AssemblyTree tree_;
  Factorisation job_;
  // The last one takes the shared fronts.
  std::vector<FrontWorker> workers_;
  const double expectedFlops_;
  const bool isLarge_;
  bool isRunning_ = false, hasFactor_ = false;
};

}  // namespace

const KernelClass& factorClass() {
  static const KernelClass kind = {"Factor",
                                   create<Factor>,
                                   {{"start", call<Factor, &Factor::start>},
                                    {"advance", call<Factor, &Factor::advance>},
                                    {"discard", call<Factor, &Factor::discard>},
                                    {"count", call<Factor, &Factor::count>},
                                    {"writePivots", call<Factor, &Factor::writePivots>},
                                    {"sweep", call<Factor, &Factor::sweep>}}};
  return kind;
}
