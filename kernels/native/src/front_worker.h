#pragma once
#include <atomic>

#include "stored_factor.h"

class FrontWorker;

// What a front leaves to its parent: a packed lower triangle on a worker's stack. Its first variables were delayed.
struct Contribution {
  const FrontWorker* worker;
  Index values, variables, order, delayed;
};

// What the workers of one factorisation share.
struct Factorisation {
  Engine& engine;
  const AssemblyTree& tree;
  const LowerTriangle stiffness, mass;
  StoredFactor stored;
  List<Contribution> contributions;
  // By place.
  List<double> scale;
  double shift;
  PivotRule rule;
  bool keeps;
  double mostBytes;
};

struct Counts {
  double negative, zero, delayed, entries, flops, dropped;
};

// Goes through a run of fronts, and can stop between any two blocks of columns. The steps are those of
// kernels/portable/factor.ts, with the updates gathered into products.
class alignas(kLineBytes) FrontWorker {
 public:
  void start(Factorisation& job, int owner, Index from, Index to) {
    job_ = &job, owner_ = owner, next_ = from, end_ = to;
    front_.order = current_ = 0;
    counts = {};
    positions_.resize(job.tree.size);
    values_.clear(), variables_.clear();
    // Memory that is never written costs nothing, and growing would copy.
    largestFront_ = job.tree.loads[owner].largestFront;
    values_.reserve(largestFront_ * largestFront_);
  }

  bool isFinished() const { return next_ == end_; }

  // With `threads` above 1 it shares each large loop among them. Neither that nor where it stops changes the result.
  void advance(double flops, int threads, const std::atomic<bool>& mustStop) {
    threads_ = threads;
    for (spent_ = 0; !isFinished() && spent_ < flops && !mustStop;) {
      if (current_ == front_.order) assemble();
      if (current_ < front_.summed)
        eliminateBlock();
      else
        updateBlock();
      if (current_ == front_.order) finish();
    }
    if (isFinished())
      data_.freeIfLarge(), packed_.freeIfLarge(),
          values_.dropIfLarge(values_.size(), values_.capacity() - values_.size());
  }

  // Once no front is left to take a contribution.
  void freeStack() { values_.clearAndFreeIfLarge(); }

  void freeAll() { values_.clearAndFree(), data_.free(), packed_.free(); }

  Counts counts;

 private:
  // Up to this order, each pivot updates the whole front at once.
  static constexpr Index kSmallFront = 32;
  // Pivots are sought in a narrow window, which moves through a block of columns.
  static constexpr Index kWindow = 16, kBlock = 96;

  // Calls job(part, parts) on as many threads as this much work is worth.
  template <class Job>
  void share(double flops, Job job) {
    const int parts = std::min(threads_, job_->engine.partsFor(flops / 4));
    spent_ += flops;
    if (parts == 1) return job(0, 1);
    job_->engine.pool.run(parts, [&](int part) { job(part, parts); });
  }

  template <class Visit>
  void forChildren(Visit visit) {
    const AssemblyTree& tree = job_->tree;
    for (int32_t child = tree.firstChild[next_]; child >= 0; child = tree.nextSibling[child])
      visit(job_->contributions[child]);
  }

  int32_t positionOf(int32_t variable, Index least) const {
    const int32_t position = positions_[variable];
    if (position >= least && position < front_.order && front_.variables[position] == variable) return position;
    refuse("the analysis does not fit the matrix");
  }

  // The variables are those that the children delayed, then the front's own, then the rows below.
  void listVariables() {
    const AssemblyTree& tree = job_->tree;
    frontVariables_.clear();
    forChildren([&](const Contribution& child) {
      const int32_t* first = child.worker->variables_.data() + child.variables;
      frontVariables_.insert(frontVariables_.end(), first, first + child.delayed);
    });
    for (int32_t v = tree.firstColumns[next_]; v < tree.firstColumns[next_ + 1]; v++) frontVariables_.push_back(v);
    const Index summed = frontVariables_.size();
    const auto rows = tree.rows.begin();
    frontVariables_.insert(frontVariables_.end(), rows + tree.rowPointers[next_], rows + tree.rowPointers[next_ + 1]);
    const Index order = frontVariables_.size(), lines = (order + 7) / 8, stride = 8 * (order > 64 ? lines | 1 : lines);
    for (Index i = 0; i < order; i++) positions_[frontVariables_[i]] = int32_t(i);
    // The front's triangle, and what is kept of it.
    if (order > 2 * largestFront_ && 8.0 * order * order > job_->mostBytes) outOfMemory();
    const Index room = std::max(largestFront_, order) + 16;
    if (data_.capacity() < stride * order) data_.reserve(room * (room + room / 2));
    pivots_.resize(2 * summed);
    front_ = {data_.data(), order, stride, summed, frontVariables_.data(), pivots_.data(), pivots_.data() + summed};
    passStart_ = done_ = current_ = 0;
  }

  void assemble() {
    listVariables();
    const Front& front = front_;
    // A thread takes the same columns in each pass, in runs of eight.
    share(8.0 * front.order * front.order, [&](int part, int parts) {
      if (front.order <= kSmallFront) return void(std::fill_n(front.data, front.stride * front.order, 0.0));
      for (Index j = 0; j < front.order; j++) {
        if (j / 8 % parts == part) std::fill(front.column(j) + j / 8 * 8, front.column(j + 1), 0.0);
      }
    });
    addColumns(job_->stiffness, 1);
    if (job_->shift != 0) addColumns(job_->mass, -job_->shift);
    Index values = values_.size(), variables = variables_.size();
    forChildren([&](const Contribution& child) {
      addContribution(child);
      if (child.worker == this)
        values = std::min(values, child.values), variables = std::min(variables, child.variables);
      else
        child.worker->values_.dropIfLarge(child.values, child.order * (child.order + 1) / 2);
    });
    values_.truncate(values), variables_.truncate(variables);
  }

  void addColumns(const LowerTriangle& matrix, double factor) {
    const double* scale = job_->scale.data();
    for (int32_t j = job_->tree.firstColumns[next_]; j < job_->tree.firstColumns[next_ + 1]; j++) {
      double* column = front_.column(positions_[j]);
      const double own = factor * scale[j];
      for (Index p = matrix.pointers[j]; p < matrix.pointers[j + 1]; p++) {
        column[positionOf(matrix.rows[p], 0)] += own * scale[matrix.rows[p]] * matrix.values[p];
      }
    }
  }

  void addContribution(const Contribution& child) {
    targets_.resize(child.order);
    const int32_t* variables = child.worker->variables_.data() + child.variables;
    for (Index i = 0; i < child.order; i++) targets_[i] = positionOf(variables[i], i > 0 ? targets_[i - 1] + 1 : 0);
    const auto addScattered = job_->engine.loops.addScattered;
    share(16.0 * child.order * child.order, [&](int part, int parts) {
      const double* source = child.worker->values_.data() + child.values;
      for (Index j = 0; j < child.order; source += child.order - j++) {
        if (parts > 1 && targets_[j] / 8 % parts != part) continue;
        addScattered(source, targets_.data() + j, child.order - j, front_.column(targets_[j]));
      }
    });
  }

  // The columns before current_ have all updates. The other candidates have those from before this pass over them, and
  // the rest none. The candidates that failed get another pass, until one brings no pivot.
  void eliminateBlock() {
    const auto eliminate = job_->engine.loops.eliminate;
    if (front_.order <= kSmallFront) {
      current_ = front_.order;
      do {
        passStart_ = done_;
        done_ = eliminate(front_, job_->rule, done_, done_, front_.summed, current_);
      } while (done_ > passStart_);
      return;
    }
    const Index first = done_, end = std::min(front_.summed, current_ + kBlock);
    update(current_, end, passStart_);
    while (current_ < end) {
      const Index windowEnd = std::min(end, current_ + kWindow);
      update(current_, windowEnd, first);
      done_ = eliminate(front_, job_->rule, done_, current_, windowEnd, windowEnd);
      current_ = windowEnd;
    }
    if (current_ == front_.summed && done_ > passStart_) passStart_ = current_ = done_;
  }

  // A block also updates its corner above the diagonal, so a small front takes narrow ones.
  void updateBlock() {
    const Index width = std::clamp<Index>((front_.order - front_.summed) / 96 * 24, 24, 192);
    const Index end = std::min(front_.order, current_ + width);
    update(current_, end, 0);
    current_ = end;
  }

  // Subtracts the terms of the pivots [first, done_) from the columns [from, to).
  void update(Index from, Index to, Index first) {
    const Index depth = done_ - first, height = front_.order - from;
    if (depth == 0) return;
    const Loops& loops = job_->engine.loops;
    const Index needed = depth * (to - from + 8);
    double* packed = packed_.capacity() < needed ? packed_.reserve(4 * needed) : packed_.data();
    double* scratch = scratch_.reserve(threads_ * kProductScratch);
    loops.packUpdate(front_, from, to, first, done_, packed);
    const Block l = {front_.column(first) + from, height, depth, front_.stride};
    const Block target = {front_.column(from) + from, height, to - from, front_.stride};
    share(2.0 * height * depth * (to - from), [&](int part, int parts) {
      const auto edge = [&](int index) { return std::min(height, (height + 23) / 24 * index / parts * 24); };
      const Index top = edge(part), bottom = edge(part + 1);
      loops.multiplyAdd(l.rowRange(top, bottom), packed, 1, target.rowRange(top, bottom),
                        scratch + part * kProductScratch);
    });
  }

  void finish() {
    if (job_->tree.parents[next_] < 0) dropRest();
    count();
    const auto shared = [&](double flops, auto job) { share(flops, job); };
    if (job_->keeps) job_->stored.add(owner_, front_, done_, job_->engine.loops.stripColumns, shared);
    const Index order = front_.order - done_;
    job_->contributions[next_++] = {this, values_.size(), variables_.size(), order, front_.summed - done_};
    std::copy_n(front_.variables + done_, order, variables_.push(order));
    double* packed = values_.push(order * (order + 1) / 2);
    share(8.0 * order * order, [&](int part, int parts) {
      double* target = packed;
      for (Index j = done_; j < front_.order; target += front_.order - j++) {
        if (parts == 1 || j / 8 % parts == part)
          std::copy(front_.column(j) + j, front_.column(j) + front_.order, target);
      }
    });
  }

  void dropRest() {
    for (; done_ < front_.order; done_++) {
      front_.diagonal[done_] = front_.offDiagonal[done_] = 0;
      for (Index i = done_; i < front_.order; i++) {
        double& entry = front_.column(done_)[i];
        if (std::abs(entry) > counts.dropped || std::isnan(entry)) counts.dropped = std::abs(entry);
        entry = 0;
      }
    }
  }

  void count() {
    for (Index k = 0; k < done_; k++) {
      const double a = front_.diagonal[k], b = front_.offDiagonal[k];
      if (b != 0)
        counts.negative += a / b * (front_.diagonal[++k] / b) < 1 ? 1 : a < 0 ? 2 : 0;
      else
        counts.negative += a < 0, counts.zero += a == 0;
    }
    const double columns = double(done_), below = double(front_.order - done_);
    counts.delayed += double(front_.summed - done_);
    counts.entries += columns * ((columns + 1) / 2 + below);
    counts.flops += columns * (below * (below + columns) + columns * columns / 3);
    spent_ += 1e4;
  }

  Factorisation* job_;
  int owner_, threads_;
  Index largestFront_, next_, end_, passStart_, done_, current_;
  double spent_;
  Front front_;
  List<int32_t> positions_, frontVariables_, targets_;
  List<double> pivots_;
  Buffer<double> data_, packed_, scratch_;
  Stack<double> values_;
  Stack<int32_t> variables_;
};
