#pragma once
#include <cstring>

#include "assembly_tree.h"
#include "engine.h"
#include "memory.h"

// L as strips of a few columns, D⁻¹ by variable, and the sweeps with them.
//
// Each thread sweeps the strips of its own subtrees. All but the first have a copy of the shared variables' rows after
// the last row of the panel, so that no two write the same row.
class StoredFactor {
 public:
  explicit StoredFactor(const AssemblyTree& tree)
      : tree_(tree), parts_(tree.workers() + 1), inverses_(tree.size), pivots_(tree.size) {}

  // Makes way for a factor with this scaling.
  void clear(const List<double>& scale) {
    scale_ = scale;
    bands_.clear();
    for (int owner = 0; owner <= tree_.workers(); owner++) {
      Part& part = parts_[owner];
      part.strips.clear(), part.values.clear(), part.rows.clear();
      part.values.reserve(tree_.loads[owner].entries * 5 / 4);
    }
  }

  void discard() {
    for (Part& part : parts_) part.strips.clear(), part.values.clearAndFreeIfLarge();
    x_.freeIfLarge(), product_.freeIfLarge();
  }

  // Stores the first `done` columns of a front. share(flops, job) calls job(part, parts) on some threads.
  template <class Share>
  void add(int owner, const Front& front, Index done, Index stripColumns, Share share) {
    Part& part = parts_[owner];
    const Index firstRow = part.rows.size(), shared = tree_.firstShared(),
                offset = owner == tree_.workers() ? 0 : copyOffset(owner);
    int32_t* rows = part.rows.push(front.order);
    for (Index i = 0; i < front.order; i++)
      rows[i] = int32_t(front.variables[i] + (front.variables[i] < shared ? 0 : offset));
    const Index firstStrip = part.strips.size();
    for (Index first = 0; first < done; first += stripColumns) {
      const Index columns = std::min(stripColumns, done - first), height = front.order - first;
      part.strips.push_back({part.values.size(), firstRow + first, int32_t(columns), int32_t(height)});
      part.values.push(columns * height);
    }
    share(16.0 * done * front.order, [&](int index, int parts) {
      const Index count = part.strips.size() - firstStrip;
      for (Index s = count * index / parts; s < count * (index + 1) / parts; s++) {
        const Strip& strip = part.strips[firstStrip + s];
        const Index first = s * stripColumns;
        double* values = part.values.data() + strip.values;
        for (Index i = first; i < front.order; i++) {
          for (Index j = first; j < first + strip.columns; j++) *values++ = front.column(j)[i];
        }
      }
    });
    if (owner == tree_.workers()) addBands(firstStrip, done, front.order, stripColumns);
    for (Index k = 0; k < done; k++) {
      const int32_t own = front.variables[k];
      const double a = pivots_[own] = front.diagonal[k], b = front.offDiagonal[k];
      inverses_[own] = {a == 0 ? 0 : 1 / a, 0, own};
      if (b == 0) continue;
      const int32_t other = front.variables[++k];
      const double c = pivots_[other] = front.diagonal[k], factor = 1 / (b * (a / b * (c / b) - 1));
      inverses_[own] = {factor * (c / b), -factor, other}, inverses_[other] = {factor * (a / b), -factor, own};
    }
  }

  double pivotOfRow(Index row) const { return pivots_[tree_.places[row]]; }

  // The rows of a block that is placed lie in the order of elimination.
  template <bool kLoad>
  void transfer(Engine& engine, const double* factors, Block block, bool isPlaced) {
    panels_ = (block.columns + 7) / 8;
    double* x = x_.reserve(panels_ * panelStride());
    const int32_t *rows = isPlaced ? tree_.order.data() : nullptr, *places = isPlaced ? nullptr : tree_.places.data();
    forRuns(engine, [&](Index from, Index to) {
      for (Index panel = 0; panel < panels_; panel++) {
        const Block part = {block.column(8 * panel), block.rows, std::min<Index>(8, block.columns - 8 * panel),
                            block.stride};
        engine.loops.transpose[kLoad]({part, x + panel * panelStride(), 8, factors, rows, places, from, to});
      }
    });
  }

  void sweep(Engine& engine, bool transposed, bool inverse) {
    forOwners(engine, transposed == inverse, transposed, x_.data(), [&](int owner) {
      const Part& part = parts_[owner];
      const auto run = [&](Index from, Index to, Index leftOut = 0, Index tail = 0) {
        engine.loops.sweepStrips[transposed][inverse]({part.strips.data() + from, to - from, part.values.data(),
                                                       part.rows.data(), x_.data(), panels_, panelStride(), leftOut,
                                                       tail});
      };
      if (owner < tree_.workers()) return run(0, part.strips.size());
      const bool isBackwards = transposed == inverse;
      for (size_t i = 0; i < bands_.size(); i++) {
        const Band band = bands_[isBackwards ? bands_.size() - 1 - i : i];
        if (!isBackwards) run(band.from, band.to, band.tail);
        // No two threads may write one row: those of the pivots if it is transposed, and else those of the tail.
        const int parts = engine.partsFor(16.0 * panels_ * kBandColumns * band.tail);
        engine.split(transposed ? band.to - band.from : band.tail, 1, parts, [&](int, Index from, Index to) {
          if (band.tail == 0 || from == to) return;
          if (transposed) return run(band.from + from, band.from + to, 0, band.tail);
          run(band.from, band.to, band.tail - to, to - from);
        });
        if (isBackwards) run(band.from, band.to, band.tail);
      }
    });
  }

  // x ← SAS·x, with the S of this factor.
  void multiply(Engine& engine, const LowerTriangle& matrix) {
    double* y = product_.reserve(panels_ * panelStride());
    forOwners(engine, true, false, y, [&](int owner) {
      const bool isTop = owner == tree_.workers();
      const Index from = tree_.firstColumns[tree_.shares[owner]];
      const Index to = isTop ? tree_.size : tree_.firstColumns[tree_.shares[owner + 1]];
      for (Index at = 0; at < panels_ * panelStride(); at += panelStride()) {
        engine.loops.multiplySymmetric({matrix.pointers.data(), matrix.rows.data(), matrix.values.data(), scale_.data(),
                                        x_.data() + at, y + at, from, to, tree_.firstShared(),
                                        isTop ? 0 : copyOffset(owner)});
      }
    });
    x_.swap(product_);
  }

  // x ← D⁻¹x, or x ← √D⁻¹x for a positive definite D. A 2 × 2 pivot is done with its first variable.
  template <bool kRoot>
  void divide(Engine& engine) {
    forRuns(engine, [&](Index from, Index to) {
      for (Index panel = 0; panel < panels_; panel++) {
        for (Index v = from; v < to; v++) {
          const Inverse own = inverses_[v];
          double *first = x_.data() + panel * panelStride() + v * 8, *second = first + (own.partner - v) * 8;
          if (own.partner == v) {
            const double factor = kRoot ? std::sqrt(own.diagonal) : own.diagonal;
            for (int j = 0; j < 8; j++) first[j] *= factor;
          }
          if (own.partner <= v) continue;
          double a = own.diagonal, b = own.offDiagonal, c = inverses_[own.partner].diagonal;
          if (kRoot) {
            // √E = (E + s·I)/√(tr E + 2s), with s = √det E.
            const double s = std::sqrt(a * c - b * b), t = std::sqrt(a + c + 2 * s);
            a = (a + s) / t, b /= t, c = (c + s) / t;
          }
          for (int j = 0; j < 8; j++) {
            const double x = first[j], y = second[j];
            first[j] = a * x + b * y, second[j] = b * x + c * y;
          }
        }
      }
    });
  }

 private:
  struct alignas(kLineBytes) Part {
    List<Strip> strips;
    Stack<double> values;
    Stack<int32_t> rows;
  };

  struct Inverse {
    double diagonal, offDiagonal;
    int32_t partner;
  };

  // A run of the shared fronts' strips. The threads share its last `tail` rows, which lie below all of its pivots.
  struct Band {
    Index from, to, tail;
  };
  static constexpr Index kBandColumns = 64, kLeastTail = 640;

  void addBands(Index firstStrip, Index done, Index order, Index stripColumns) {
    Index from = firstStrip;
    for (Index end = kBandColumns; end <= done && order - end >= kLeastTail; end += kBandColumns) {
      bands_.push_back({from, firstStrip + end / stripColumns, order - end});
      from = bands_.back().to;
    }
    bands_.push_back({from, Index(parts_.back().strips.size()), 0});
  }

  Index copyOffset(int worker) const { return worker * (tree_.size - tree_.firstShared()); }
  Index panelStride() const { return 8 * ((tree_.size + copyOffset(tree_.workers() - 1)) | 1); }

  template <class Job>
  void forRuns(Engine& engine, Job job) {
    engine.split(tree_.size, 8, engine.partsFor(64.0 * tree_.size * panels_),
                 [&](int, Index from, Index to) { job(from, to); });
  }

  // Runs each owner's job, from the root or towards it. The copies in `x` are either read, or added up afterwards.
  template <class Job>
  void forOwners(Engine& engine, bool downwards, bool readsCopies, double* x, Job job) {
    const auto forCopies = [&](auto visit) {
      for (Index panel = 0; panel < panels_; panel++) {
        double* shared = x + panel * panelStride() + 8 * tree_.firstShared();
        for (int worker = 1; worker < tree_.workers(); worker++)
          visit(shared, shared + 8 * copyOffset(worker), 8 * copyOffset(1));
      }
    };
    if (downwards) job(tree_.workers());
    forCopies([&](double* shared, double* copy, Index count) {
      if (readsCopies)
        std::copy_n(shared, count, copy);
      else
        std::fill_n(copy, count, 0.0);
    });
    engine.pool.run(tree_.workers(), job);
    if (!readsCopies)
      forCopies([&](double* shared, double* copy, Index count) { engine.loops.axpby(1, copy, 1, shared, count); });
    if (!downwards) job(tree_.workers());
  }

  const AssemblyTree& tree_;
  List<Part> parts_;
  List<Band> bands_;
  List<Inverse> inverses_;
  List<double> pivots_, scale_;
  Buffer<double> x_, product_;
  Index panels_ = 0;
};
