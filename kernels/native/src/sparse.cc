// Workspace of kernels/types.ts: argument checks, and the split of the work among threads.
#include "panels.h"

namespace {

using Share = Panels::Share;

// One factor for each lane of a panel.
struct LaneFactors {
  double values[kMaxLanes] = {};
  explicit LaneFactors(double common = 0) { std::fill_n(values, kMaxLanes, common); }
  LaneFactors(const Panels& panels, Index panel, const double* perColumn) {
    std::copy_n(perColumn + panel * panels.lanes(), panels.columnsIn(panel), values);
  }
};

// Sums for each lane, kept apart for each thread and added in a fixed order.
class LaneSums {
 public:
  explicit LaneSums(const Panels& panels) : panels_(panels), sums_(panels.count() * panels.sharesPerPanel()) {}

  double* start(Share share) { return (sums_[share.panel * panels_.sharesPerPanel() + share.index] = {}).values; }

  double* first(Index panel) { return sums_[panel * panels_.sharesPerPanel()].values; }

  // which = 0: the cross products; 1: the squares.
  void collect(Index panel, int which, double* perColumn) const {
    const int shares = panels_.sharesPerPanel();
    for (Index lane = 0; lane < panels_.columnsIn(panel); lane++) {
      double total = 0;
      for (int share = 0; share < shares; share++)
        total += sums_[panel * shares + share].values[which * kMaxLanes + lane];
      perColumn[panel * panels_.lanes() + lane] = total;
    }
  }

 private:
  struct alignas(kLineBytes) Sums {
    double values[2 * kMaxLanes];
  };
  const Panels& panels_;
  std::vector<Sums> sums_;
};

// Moments are updated every third step, when three terms are in registers at once, and at the last step.
bool gatherWeights(Block series, Index j, double* weights) {
  if (j % 3 != 2 && j != series.rows - 1) return false;
  for (Index k = 0; k < series.columns; k++) {
    for (Index back = 0; back < 3; back++) weights[3 * k + 2 - back] = back <= j % 3 ? series.column(k)[j - back] : 0;
  }
  return true;
}

class Sparse : public Napi::ObjectWrap<Sparse> {
 public:
  explicit Sparse(const Napi::CallbackInfo& info)
      : ObjectWrap(info),
        matrix_(std::make_unique<OrderedMatrix>(info.Env(), readIndices(info[1]), readIndices(info[2]),
                                                readDoubles(info[3]), readIndices(info[4]))),
        panels_(std::make_unique<Panels>(readEngine(info[0]), *matrix_)) {}

  void reset(const Napi::CallbackInfo& info) {
    panels().reset({readCount(info[0], 1, 1 << 12), readCount(info[1], 2, 1 << 12), readCount(info[2], 1, 2),
                    info[3].ToBoolean(), info[4].ToBoolean()});
  }

  template <bool kLoad>
  void transfer(const Napi::CallbackInfo& info) {
    const Index slot = readSlot(info[0]);
    const Block block = readBlock(info[1]);
    require(Env(), block.rows == matrix_->size && block.columns == panels().shape().columns, "the shapes do not match");
    panels().transfer<kLoad>(slot, block);
  }

  void chebyshevSums(const Napi::CallbackInfo& info) {
    const Block series = readBlock(info[4]);
    const Index first = readCount(info[0], 1), last = readCount(info[1], first, series.rows - 1);
    require(Env(), 2 + series.columns <= panels().shape().slots, "the sums need more slots");
    Panels& panels = this->panels();
    std::vector<double> weights(panels.count() * 3 * series.columns);
    chebyshev(info, first, last, [&](Index panel, Index j, Step step) {
      double* own = weights.data() + panel * 3 * series.columns;
      if (gatherWeights(series, j, own)) step.momentCount = series.columns;
      step.moments = panels.slot(panel, 2);
      step.weights = own;
      runStep(panel, step, nullptr);
    });
  }

  void chebyshevDots(const Napi::CallbackInfo& info) {
    const Index first = readCount(info[0], 1), last = readCount(info[1], first);
    const Block dots = readBlock(info[4]);
    require(Env(), panels().shape().slots >= 2 && dots.rows == panels().shape().columns, "the shapes do not match");
    require(Env(), dots.columns == 2 * (last - first + 1), "each step needs two columns of dots");
    LaneSums sums(panels());
    chebyshev(info, first, last, [&](Index panel, Index j, Step step) {
      runStep(panel, step, &sums);
      for (int which : {0, 1}) sums.collect(panel, which, dots.column(2 * (j - first) + which));
    });
  }

  void lanczos(const Napi::CallbackInfo& info) {
    const Index previous = readSlot(info[0]), current = readSlot(info[1]), next = readSlot(info[2]);
    const Block factors = readBlock(info[3]);
    Panels& panels = this->panels();
    require(Env(), !panels.shape().single && current != next, "Lanczos needs double precision and a free slot");
    require(Env(), factors.rows == panels.shape().columns && factors.columns == 4, "the shapes do not match");
    double *scale = factors.column(0), *alpha = factors.column(2);
    LaneSums sums(panels);
    const Step common = blankStep();
    panels.forEachPanel([&](Index panel) {
      const LaneFactors scales(panels, panel, scale), zero, dampings(panels, panel, factors.column(1));
      Step step = common;
      step.previous = panels.slot(panel, previous), step.current = panels.slot(panel, current);
      step.next = panels.slot(panel, next);
      step.scale = scales.values, step.shift = zero.values, step.damping = dampings.values;
      runStep(panel, step, &sums);
      sums.collect(panel, 0, alpha);
      LaneFactors along;
      const Index lanes = panels.lanes();
      for (Index lane = 0, j = panel * lanes; lane < panels.columnsIn(panel); lane++, j++) {
        alpha[j] *= scale[j];
        along.values[lane] = alpha[j] * scale[j];
      }
      panels.forEachShare(panel, [&](Share share) {
        panels.loops().subtractAndSquare(panels.slot<double>(panel, current) + share.from * lanes, along.values,
                                         panels.slot<double>(panel, next) + share.from * lanes, share.to - share.from,
                                         lanes, sums.start(share) + kMaxLanes);
      });
      sums.collect(panel, 1, factors.column(3));
    });
  }

  void minres(const Napi::CallbackInfo& info) {
    // All shifts pass over this many rows while their Lanczos vectors are in cache.
    constexpr Index kRows = 192, kMaxSteps = 32;
    const auto sources = readIndices(info[0]), states = readIndices(info[1]);
    const Block coefficients = readBlock(info[2]);
    Panels& panels = this->panels();
    const Index slots = panels.shape().slots, perShift = 6 * sources.size, lanes = panels.lanes();
    require(Env(), !panels.shape().single && sources.size <= kMaxSteps, "MINRES needs double precision and few steps");
    require(Env(), coefficients.rows == panels.shape().columns && coefficients.columns == perShift * states.size,
            "the shapes do not match");
    for (Index i = 0; i < sources.size; i++) require(Env(), sources[i] >= 0 && sources[i] < slots, "no such slot");
    for (Index i = 0; i < states.size; i++) require(Env(), states[i] >= 0 && states[i] <= slots - 6, "no such slot");

    // For each line of 8 columns, its coefficients side by side.
    std::vector<double> factors(panels.count() * lanes * coefficients.columns);
    for (Index j = 0; j < coefficients.columns; j++) {
      for (Index c = 0; c < coefficients.rows; c++) {
        factors[(c / 8 * coefficients.columns + j) * 8 + c % 8] = coefficients.column(j)[c];
      }
    }
    const auto update = [&](Index panel, Index lane, Index from, Index to) {
      const double* lanczos[kMaxSteps];
      for (Index i = 0; i < sources.size; i++) lanczos[i] = panels.slot<double>(panel, sources[i]) + lane;
      const double* line = factors.data() + (panel * lanes + lane) * coefficients.columns;
      for (Index shift = 0; shift < states.size; shift++) {
        panels.loops().minres({lanczos, line + 8 * perShift * shift, panels.slot<double>(panel, states[shift]) + lane,
                               sources.size, lanes, panels.slotBytes() / 8, from, to});
      }
    };
    panels.forEachPanel([&](Index panel) {
      panels.forEachShare(panel, [&](Share share) {
        for (Index from = share.from; from < share.to; from += kRows) {
          for (Index lane = 0; lane < panels.columnsIn(panel); lane += 8) {
            update(panel, lane, from, std::min(share.to, from + kRows));
          }
        }
      });
    });
  }

  void close(const Napi::CallbackInfo&) {
    panels_.reset();
    matrix_.reset();
  }

 private:
  Panels& panels() {
    require(Env(), panels_ != nullptr, "the matrix is closed");
    return *panels_;
  }

  Index readSlot(const Napi::Value& value) { return readCount(value, 0, panels().shape().slots - 1); }

  Step blankStep() {
    Step step = {};
    step.rowPointers = matrix_->rowPointers.data(), step.columnIndices = matrix_->columnIndices.data();
    step.values = matrix_->values(panels_->shape().single);
    step.slotBytes = panels_->slotBytes();
    return step;
  }

  void runStep(Index panel, const Step& step, LaneSums* sums) {
    const auto run = panels_->loops().step[panels_->shape().single][panels_->shape().lines - 1];
    const auto runRows = [&](Step rows, Index from, Index to, double* dots) {
      rows.from = from, rows.to = to, rows.dots = dots;
      if (from < to) run(rows);
    };
    // The products of the pieces go after the last row of the vectors that they read, where the dense rows find them.
    static const LaneFactors one(1), zero;
    Step pieces = step;
    pieces.previous = pieces.next = const_cast<void*>(step.current);
    pieces.scale = one.values, pieces.shift = pieces.damping = zero.values, pieces.momentCount = 0;
    panels_->forEachShare(panel, [&](Share share) {
      runRows(pieces, share.firstPiece, share.lastPiece, nullptr);
      runRows(step, share.from, std::min(share.to, matrix_->firstDense), sums ? sums->start(share) : nullptr);
    });
    runRows(step, matrix_->firstDense, matrix_->size, sums ? sums->first(panel) : nullptr);
  }

  // Tⱼ = 2ÃTⱼ₋₁ − Tⱼ₋₂ overwrites Tⱼ₋₂, and T₁ = ÃT₀, where Ã = (A − info[2]·I)/info[3].
  template <class Run>
  void chebyshev(const Napi::CallbackInfo& info, Index first, Index last, Run run) {
    const double center = readNumber(info[2]), halfWidth = readNumber(info[3]);
    Panels& panels = this->panels();
    const Step common = blankStep();
    panels.forEachPanel([&](Index panel) {
      for (Index j = first; j <= last; j++) {
        const double factor = (j == 1 ? 1 : 2) / halfWidth;
        const LaneFactors scale(factor * matrix_->unit(panels.shape().single)), shift(factor * center), damping(j > 1);
        Step step = common;
        step.previous = step.next = panels.slot(panel, j % 2), step.current = panels.slot(panel, (j + 1) % 2);
        step.scale = scale.values, step.shift = shift.values, step.damping = damping.values;
        run(panel, j, step);
      }
    });
  }

  std::unique_ptr<OrderedMatrix> matrix_;
  std::unique_ptr<Panels> panels_;
};

}  // namespace

Napi::Function defineSparse(Napi::Env env) {
  return Sparse::DefineClass(
      env, "Sparse",
      {Sparse::InstanceMethod("reset", &Sparse::reset), Sparse::InstanceMethod("load", &Sparse::transfer<true>),
       Sparse::InstanceMethod("store", &Sparse::transfer<false>),
       Sparse::InstanceMethod("chebyshevSums", &Sparse::chebyshevSums),
       Sparse::InstanceMethod("chebyshevDots", &Sparse::chebyshevDots),
       Sparse::InstanceMethod("lanczos", &Sparse::lanczos), Sparse::InstanceMethod("minres", &Sparse::minres),
       Sparse::InstanceMethod("close", &Sparse::close)});
}
