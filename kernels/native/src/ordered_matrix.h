#pragma once
#include <algorithm>
#include <numeric>

#include "row_groups.h"

// A checked private copy of a CSR matrix, in the given row order but with its dense rows last.
// The ordinary rows are in groups, as far as they fill them.
//
// A dense row is cut into pieces, which are extra rows after the last, and itself only adds up their results. So its
// rounding error does not grow with n, and each thread sums the pieces that read its own part of the vectors.
class OrderedMatrix {
 public:
  // What one thread computes: ordinary rows [from, to), and pieces [firstPiece, lastPiece).
  struct Part {
    Index from, to, firstPiece, lastPiece;
  };

  OrderedMatrix(Value matrix, Span<int32_t> given, const Loops& loops) : size(given.size) {
    const Csr csr = readCsr(matrix, size);
    const auto pointers = csr.pointers;
    const auto values = csr.values;
    require(size + 2 * (values.size / kPieceLength) <= INT32_MAX - kGroupRows, "the matrix has too many entries");
    require(areBelow(given, size), "the order is no permutation");

    List<int32_t> order(given.data, given.data + size);
    const auto isOrdinary = [&](int32_t row) { return pointers[row + 1] - pointers[row] <= kPieceLength; };
    firstDense = std::stable_partition(order.begin(), order.end(), isOrdinary) - order.begin();
    place.assign(size, -1);
    for (Index i = 0; i < size; i++) place[order[i]] = int32_t(i);
    require(std::count(place.begin(), place.end(), -1) == 0, "the order is no permutation");
    for (Index p = 0; p < values.size; p++) largest_ = std::max(largest_, std::abs(values[p]));
    terms_.fill(csr, order, place, firstDense / kGroupRows, loops.leastSharing);
    fillLaterRows(csr, order);
  }

  // Sets the matrix of a step. The floats are the entries divided by unit(true), which keeps them in range.
  void describe(Step& step, bool single) {
    const double* doubles = terms_.values.data();
    if (single && !floats_.data()) {
      float* floats = floats_.reserve(terms_.values.size());
      for (Index p = 0; p < terms_.values.size(); p++) floats[p] = float(doubles[p] / unit(true));
      std::fill(floats + pointerOf(firstDense), floats + pointerOf(size), 1.0f);
    }
    step.groups = terms_.groups.data(), step.groupedRows = groupedRows(), step.laterPointers = laterPointers_.data();
    step.columnIndices = terms_.columns.data();
    step.values = single ? static_cast<const void*>(floats_.data()) : doubles;
  }

  double unit(bool single) const { return single && largest_ > 0 ? largest_ : 1; }

  // Parts of equal work, where a row costs as much as four entries. A piece goes with the first row that it reads.
  List<Part> split(int count) const {
    const auto firstPieceFrom = [&](Index row) {
      return size + (std::lower_bound(pieceStarts_.begin(), pieceStarts_.end(), row) - pieceStarts_.begin());
    };
    const auto workBefore = [&](Index row, Index terms) {
      return terms + 4 * row + pointerOf(firstPieceFrom(row)) - pointerOf(size);
    };
    const RowGroup *first = terms_.groups.data(), *last = first + terms_.groups.size();
    const auto edge = [&](int part) {
      const Index work = workBefore(size, pointerOf(firstDense)) * part / count;
      const auto isBefore = [&](const RowGroup& group) {
        return workBefore((&group - first) * kGroupRows, std::max(group.firstValue, group.firstColumn)) < work;
      };
      return part == count ? size : (std::partition_point(first, last, isBefore) - first) * kGroupRows;
    };
    List<Part> parts;
    for (int part = 0; part < count; part++) {
      const Index from = edge(part), to = edge(part + 1);
      parts.push_back({from, to, firstPieceFrom(from), firstPieceFrom(to)});
    }
    return parts;
  }

  const Index size;
  // Rows [firstDense, size) are the dense ones, and rows [size, rows) their pieces.
  Index firstDense, rows;
  List<int32_t> place;

 private:
  Index groupedRows() const { return Index(terms_.groups.size()) * kGroupRows; }
  Index pointerOf(Index laterRow) const { return laterPointers_[laterRow - groupedRows()]; }

  void fillLaterRows(const Csr& csr, const List<int32_t>& order) {
    // `sources` lists the entries of each dense row by their new column; a piece is a run of it.
    struct Piece {
      Index from, to, reference;
    };
    List<int32_t> sources;
    List<Piece> pieces;
    const auto columnOf = [&](int32_t p) { return place[csr.columns[p]]; };
    const auto append = [&](int32_t column, double value) {
      *terms_.columns.push(1) = column, *terms_.values.push(1) = value;
    };
    const auto endRow = [&] { laterPointers_.push_back(terms_.values.size()); };

    // From here on, a term has the same offset in both arrays. The columns in between are never touched.
    const Index offset = std::max(terms_.values.size(), terms_.columns.size()), gap = offset - terms_.values.size();
    terms_.columns.push(offset - terms_.columns.size());
    std::fill_n(terms_.values.push(gap), gap, 0.0);
    endRow();
    for (Index i = groupedRows(); i < size; i++, endRow()) {
      const int32_t from = csr.pointers[order[i]], to = csr.pointers[order[i] + 1];
      if (i < firstDense) {
        for (int32_t p = from; p < to; p++) append(columnOf(p), csr.values[p]);
        continue;
      }
      const Index start = sources.size(), end = start + to - from;
      sources.resize(end);
      std::iota(sources.begin() + start, sources.end(), from);
      std::sort(sources.begin() + start, sources.end(),
                [&](int32_t p, int32_t q) { return columnOf(p) < columnOf(q); });
      for (Index s = start; s < end; s += kPieceLength) {
        pieces.push_back({s, std::min(end, s + kPieceLength), terms_.values.size()});
        append(0, 1);
      }
    }

    const auto startOf = [&](const Piece& piece) { return columnOf(sources[piece.from]); };
    std::stable_sort(pieces.begin(), pieces.end(), [&](auto& a, auto& b) { return startOf(a) < startOf(b); });
    rows = size;
    for (const Piece& piece : pieces) {
      terms_.columns.data()[piece.reference] = int32_t(rows++);
      pieceStarts_.push_back(startOf(piece));
      for (Index s = piece.from; s < piece.to; s++) append(columnOf(sources[s]), csr.values[sources[s]]);
      endRow();
    }
  }

  List<int32_t> pieceStarts_;
  RowGroups terms_;
  List<Index> laterPointers_;
  Buffer<float> floats_;
  double largest_ = 0;
};
