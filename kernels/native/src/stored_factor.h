#pragma once
#include <cstring>

#include "assembly_tree.h"
#include "engine.h"
#include "memory.h"

// L as strips of up to eight columns, D⁻¹ by variable, and the sweeps with them.
//
// Each thread sweeps the strips of its own subtrees. All but the first have a copy of the shared variables' rows after
// the last row of the panel, so that no two write the same row.
class StoredFactor {
 public:
  explicit StoredFactor(const AssemblyTree& tree)
      : tree_(tree), parts_(tree.workers() + 1), inverses_(tree.size), pivots_(tree.size) {}

  void clear() {
    for (Part& part : parts_) {
      part.strips.clear(), part.values.clear(), part.rows.clear();
      part.values.reserve(tree_.entries + tree_.entries / 4 + 8 * tree_.size);
    }
  }

  // Stores the first `done` columns of a front.
  void add(int owner, const Front& front, Index done) {
    Part& part = parts_[owner];
    const Index firstRow = part.rows.size(), shared = tree_.firstShared(),
                offset = owner == tree_.workers() ? 0 : copyOffset(owner);
    int32_t* rows = part.rows.push(front.order);
    for (Index i = 0; i < front.order; i++)
      rows[i] = int32_t(front.variables[i] + (front.variables[i] < shared ? 0 : offset));
    for (Index first = 0; first < done; first += kStripColumns) {
      const Index columns = std::min(kStripColumns, done - first), height = front.order - first;
      part.strips.push_back({part.values.size(), firstRow + first, int32_t(columns), int32_t(height)});
      double* values = part.values.push(columns * height);
      for (Index i = first; i < front.order; i++) {
        for (Index j = first; j < first + columns; j++) *values++ = front.column(j)[i];
      }
    }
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
    const auto run = [&](int owner) {
      const Part& part = parts_[owner];
      engine.loops.sweepStrips[transposed][inverse]({part.strips.data(), Index(part.strips.size()), part.values.data(),
                                                     part.rows.data(), x_.data(), panels_, panelStride()});
    };
    const bool downwards = transposed == inverse;
    if (downwards) run(tree_.workers());
    forCopies([&](double* shared, double* copy, Index count) {
      if (transposed)
        std::copy_n(shared, count, copy);
      else
        std::fill_n(copy, count, 0.0);
    });
    engine.pool.run(tree_.workers(), run);
    if (!transposed)
      forCopies([&](double* shared, double* copy, Index count) { engine.loops.axpby(1, copy, 1, shared, count); });
    if (!downwards) run(tree_.workers());
  }

  // x ← D⁻¹x. A 2 × 2 pivot is done with its first variable.
  void divide(Engine& engine) {
    forRuns(engine, [&](Index from, Index to) {
      for (Index panel = 0; panel < panels_; panel++) {
        for (Index v = from; v < to; v++) {
          const Inverse own = inverses_[v];
          double *first = x_.data() + panel * panelStride() + v * 8, *second = first + (own.partner - v) * 8;
          if (own.partner == v) {
            for (int j = 0; j < 8; j++) first[j] *= own.diagonal;
          }
          for (int j = 0; own.partner > v && j < 8; j++) {
            const double x = first[j], y = second[j];
            first[j] = own.diagonal * x + own.offDiagonal * y;
            second[j] = own.offDiagonal * x + inverses_[own.partner].diagonal * y;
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

  Index copyOffset(int worker) const { return worker * (tree_.size - tree_.firstShared()); }
  Index panelStride() const { return 8 * ((tree_.size + copyOffset(tree_.workers() - 1)) | 1); }

  template <class Job>
  void forRuns(Engine& engine, Job job) {
    engine.split(tree_.size, 8, engine.partsFor(64.0 * tree_.size * panels_),
                 [&](int, Index from, Index to) { job(from, to); });
  }

  template <class Job>
  void forCopies(Job job) {
    for (Index panel = 0; panel < panels_; panel++) {
      double* shared = x_.data() + panel * panelStride() + 8 * tree_.firstShared();
      for (int worker = 1; worker < tree_.workers(); worker++)
        job(shared, shared + 8 * copyOffset(worker), 8 * copyOffset(1));
    }
  }

  const AssemblyTree& tree_;
  List<Part> parts_;
  List<Inverse> inverses_;
  List<double> pivots_;
  Buffer<double> x_;
  Index panels_ = 0;
};
