// DenseKernels of kernels/types.ts: argument checks, and the split of the work among threads.
#include "arguments.h"
#include "engine.h"
#include "memory.h"

namespace {

Index roundUp(Index value, Index multiple) { return (value + multiple - 1) / multiple * multiple; }

class Dense : public Napi::ObjectWrap<Dense> {
 public:
  explicit Dense(const Napi::CallbackInfo& info) : ObjectWrap(info), engine_(readEngine(info[0])) {}

  Napi::Value dot(const Napi::CallbackInfo& info) {
    const auto x = readDoubles(info[0]), y = readDoubles(info[1]);
    require(Env(), x.size == y.size, "the vectors differ in length");
    return Napi::Number::New(Env(), engine().loops.dot(x.data, y.data, x.size));
  }

  void axpby(const Napi::CallbackInfo& info) {
    const auto x = readDoubles(info[1]), y = readDoubles(info[3]);
    require(Env(), x.size == y.size, "the vectors differ in length");
    engine().loops.axpby(readNumber(info[0]), x.data, readNumber(info[2]), y.data, x.size);
  }

  void multiplyAdd(const Napi::CallbackInfo& info) {
    const double alpha = readNumber(info[0]), beta = readNumber(info[3]);
    const Block a = readBlock(info[1]), b = readBlock(info[2]), c = readBlock(info[4]);
    require(Env(), a.rows == c.rows && a.columns == b.rows && b.columns == c.columns, "the shapes do not match");
    const Loops& loops = engine().loops;
    const double* packed = pack(alpha, b);
    const int parts = engine().partsFor(2.0 * a.rows * a.columns * roundUp(b.columns, 8));
    double* scratch = scratch_.reserve(parts * kProductScratch);
    engine().split(a.rows, 24, parts, [&](int part, Index from, Index to) {
      loops.multiplyAdd(a.rowRange(from, to), packed, beta, c.rowRange(from, to), scratch + part * kProductScratch);
    });
  }

  void transform(const Napi::CallbackInfo& info) {
    constexpr Index kRows = 120;
    const Block a = readBlock(info[0]), g = readBlock(info[1]);
    require(Env(), a.columns == g.rows && g.columns <= g.rows, "the shapes do not match");
    const Loops& loops = engine().loops;
    const double* packed = pack(1, g);
    const int parts = engine().partsFor(2.0 * a.rows * g.rows * g.columns);
    const Index share = kProductScratch + kRows * a.columns;
    double* scratch = scratch_.reserve(parts * share);
    engine().split(a.rows, 24, parts, [&](int part, Index from, Index to) {
      for (Index row = from; row < to; row += kRows) {
        const Block copy = {scratch + part * share + kProductScratch, std::min(kRows, to - row), a.columns, kRows};
        for (Index j = 0; j < a.columns; j++) std::copy_n(a.column(j) + row, copy.rows, copy.column(j));
        loops.multiplyAdd(copy, packed, 0, {a.data + row, copy.rows, g.columns, a.stride}, scratch + part * share);
      }
    });
  }

  void addInnerProducts(const Napi::CallbackInfo& info) {
    const Block a = readBlock(info[0]), b = readBlock(info[1]), c = readBlock(info[2]);
    require(Env(), a.rows == b.rows && a.columns == c.rows && b.columns == c.columns, "the shapes do not match");
    const Loops& loops = engine().loops;
    const Index width = roundUp(c.columns, 16), partialSize = roundUp(c.rows, 8) * width;
    const int parts = engine().partsFor(2.0 * a.rows * partialSize);
    double *partials = shared_.reserve(parts * partialSize), *scratch = scratch_.reserve(parts * kProductScratch);
    engine().split(a.rows, 8, parts, [&](int part, Index from, Index to) {
      double* partial = partials + part * partialSize;
      std::fill_n(partial, partialSize, 0.0);
      loops.innerProducts(a.rowRange(from, to), b.rowRange(from, to), partial, width, scratch + part * kProductScratch);
    });
    for (int part = 0; part < parts; part++) {
      for (Index j = 0; j < c.columns; j++) {
        for (Index i = 0; i < c.rows; i++) c.column(j)[i] += partials[part * partialSize + i * width + j];
      }
    }
  }

  void updateAndMultiply(const Napi::CallbackInfo& info) {
    const Block a = readBlock(info[0]);
    const auto v = readDoubles(info[1]), w = readDoubles(info[2]), x = readDoubles(info[3]), y = readDoubles(info[4]);
    for (Index size : {a.columns, v.size, w.size, x.size, y.size}) require(Env(), size == a.rows, "the sizes differ");
    engine().loops.updateAndMultiply(a, v.data, w.data, x.data, y.data);
  }

  void applyReflectors(const Napi::CallbackInfo& info) {
    const Block z = readBlock(info[0]), reflectors = readBlock(info[1]);
    const auto tau = readDoubles(info[2]);
    require(Env(), reflectors.rows == z.columns && reflectors.columns == tau.size && tau.size <= z.columns,
            "the shapes do not match");
    if (tau.size == 0) return;
    const Loops& loops = engine().loops;
    forEachStrip(z, 4.0 * z.columns * tau.size,
                 [&](double* strip) { loops.reflectStrip(strip, reflectors, tau.data); });
  }

  void applyRotations(const Napi::CallbackInfo& info) {
    const Block z = readBlock(info[0]);
    const auto sweeps = readIndices(info[1]);
    const auto rotations = readDoubles(info[2]);
    Index count = 0;
    for (Index i = 0; i + 1 < sweeps.size; i += 2) {
      require(Env(), 0 <= sweeps[i] && sweeps[i] <= sweeps[i + 1] && sweeps[i + 1] < z.columns, "a sweep is outside");
      count += sweeps[i + 1] - sweeps[i];
    }
    require(Env(), 2 * count <= rotations.size, "rotations are missing");
    const Loops& loops = engine().loops;
    forEachStrip(z, 6.0 * count,
                 [&](double* strip) { loops.rotateStrip(strip, sweeps.data, sweeps.size / 2, rotations.data); });
  }

  Napi::Value spinMultiplyAdds(const Napi::CallbackInfo& info) {
    const Index rounds = readCount(info[0]);
    Engine& open = engine();
    std::atomic<Index> flops{0};
    open.pool.run(open.pool.size(), [&](int) { flops += Index(open.loops.spinMultiplyAdds(rounds)); });
    return Napi::Number::New(Env(), double(flops));
  }

  void close(const Napi::CallbackInfo&) {
    engine_.reset();
    shared_.free();
    scratch_.free();
  }

 private:
  Engine& engine() {
    require(Env(), engine_ != nullptr, "the kernels are closed");
    return *engine_;
  }

  // α·B with each tile's columns interleaved.
  const double* pack(double alpha, Block b) {
    const Index tile = engine().loops.tileColumns, width = roundUp(b.columns, tile);
    double* packed = shared_.reserve(width * b.rows);
    engine().split(width, tile, engine().partsFor(10.0 * width * b.rows), [&](int, Index from, Index to) {
      for (Index j = from; j < to; j++) {
        double* target = packed + j / tile * tile * b.rows + j % tile;
        for (Index p = 0; p < b.rows; p++) target[p * tile] = j < b.columns ? alpha * b.column(j)[p] : 0;
      }
    });
    return packed;
  }

  template <class Transform>
  void forEachStrip(Block z, double flopsPerRow, Transform transform) {
    const int parts = engine().partsFor(flopsPerRow * z.rows);
    double* strips = scratch_.reserve(parts * kStripRows * z.columns);
    engine().split(z.rows, kStripRows, parts, [&](int part, Index from, Index to) {
      double* strip = strips + part * kStripRows * z.columns;
      for (Index row = from; row < to; row += kStripRows) {
        const Index rows = std::min(kStripRows, to - row);
        if (rows < kStripRows) std::fill_n(strip, kStripRows * z.columns, 0.0);
        for (Index j = 0; j < z.columns; j++) std::copy_n(z.column(j) + row, rows, strip + j * kStripRows);
        transform(strip);
        for (Index j = 0; j < z.columns; j++) std::copy_n(strip + j * kStripRows, rows, z.column(j) + row);
      }
    });
  }

  std::shared_ptr<Engine> engine_;
  Buffer<double> shared_, scratch_;
};

}  // namespace

Napi::Function defineDense(Napi::Env env) {
  return Dense::DefineClass(
      env, "Dense",
      {Dense::InstanceMethod("dot", &Dense::dot), Dense::InstanceMethod("axpby", &Dense::axpby),
       Dense::InstanceMethod("multiplyAdd", &Dense::multiplyAdd), Dense::InstanceMethod("transform", &Dense::transform),
       Dense::InstanceMethod("addInnerProducts", &Dense::addInnerProducts),
       Dense::InstanceMethod("updateAndMultiply", &Dense::updateAndMultiply),
       Dense::InstanceMethod("applyReflectors", &Dense::applyReflectors),
       Dense::InstanceMethod("applyRotations", &Dense::applyRotations),
       Dense::InstanceMethod("spinMultiplyAdds", &Dense::spinMultiplyAdds),
       Dense::InstanceMethod("close", &Dense::close)});
}
