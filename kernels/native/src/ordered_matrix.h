#pragma once
#include <algorithm>
#include <numeric>

#include "arguments.h"
#include "memory.h"

// A checked private copy of a CSR matrix, in the given row order but with its dense rows last.
//
// A dense row is cut into pieces, which are extra rows after the last, and itself only adds up their results. So its
// rounding error does not grow with n, and each thread sums the pieces that read its own part of the vectors.
class OrderedMatrix {
 public:
  // What one thread computes: ordinary rows [from, to), and pieces [firstPiece, lastPiece).
  struct Part {
    Index from, to, firstPiece, lastPiece;
  };

  OrderedMatrix(Value matrix, Span<int32_t> given) : size(given.size) {
    const Csr csr = readCsr(matrix, size);
    const auto pointers = csr.pointers, columns = csr.columns;
    const auto values = csr.values;
    require(values.size + 2 * (values.size / kPieceLength) <= INT32_MAX, "the matrix has too many entries");
    const auto inRange = [&](int32_t index) { return index >= 0 && index < size; };
    require(std::all_of(given.data, given.data + size, inRange), "the order is no permutation");

    List<int32_t> order(given.data, given.data + size);
    const auto isOrdinary = [&](int32_t row) { return pointers[row + 1] - pointers[row] <= kPieceLength; };
    firstDense = std::stable_partition(order.begin(), order.end(), isOrdinary) - order.begin();
    place.assign(size, -1);
    for (Index i = 0; i < size; i++) place[order[i]] = int32_t(i);
    require(std::count(place.begin(), place.end(), -1) == 0, "the order is no permutation");
    for (Index p = 0; p < values.size; p++) largest_ = std::max(largest_, std::abs(values[p]));
    fill(order, pointers, columns, values);
  }

  // The floats are the entries divided by unit(true), which keeps them in range.
  const void* values(bool single) {
    if (!single) return doubles_.data();
    if (!floats_.data()) {
      const int32_t* pointers = rowPointers.data();
      float* floats = floats_.reserve(pointers[rows]);
      for (Index p = 0; p < pointers[rows]; p++) floats[p] = float(doubles_.data()[p] / unit(true));
      std::fill(floats + pointers[firstDense], floats + pointers[size], 1.0f);
    }
    return floats_.data();
  }

  double unit(bool single) const { return single && largest_ > 0 ? largest_ : 1; }

  // Parts of equal work, where a row costs as much as four entries. A piece goes with the first row that it reads.
  List<Part> split(int count) const {
    const int32_t* pointers = rowPointers.data();
    const auto firstPieceFrom = [&](Index row) {
      return size + (std::lower_bound(pieceStarts_.begin(), pieceStarts_.end(), row) - pieceStarts_.begin());
    };
    const auto workBefore = [&](Index row) {
      return Index{pointers[std::min(row, firstDense)]} + 4 * row + pointers[firstPieceFrom(row)] - pointers[size];
    };
    const auto edge = [&](int part) {
      const Index work = workBefore(size) * part / count;
      const auto isBefore = [&](const int32_t& pointer) { return workBefore(&pointer - pointers) < work; };
      return std::partition_point(pointers, pointers + size, isBefore) - pointers;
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
  Buffer<int32_t> rowPointers, columnIndices;

 private:
  static constexpr Index kPieceLength = 512;

  void fill(const List<int32_t>& order, Span<int32_t> pointers, Span<int32_t> columns, Span<double> values) {
    // `sources` lists the entries of each dense row by their new column; a piece is a run of it.
    struct Piece {
      Index from, to, reference;
    };
    List<int32_t> sources;
    List<Piece> pieces;
    const auto columnOf = [&](int32_t p) { return place[columns[p]]; };
    const Index mostPieces = 2 * (values.size / kPieceLength);
    int32_t* newPointers = rowPointers.reserve(size + mostPieces + 1);
    int32_t *newColumns = columnIndices.reserve(values.size + mostPieces), next = newPointers[0] = 0;
    double* newValues = doubles_.reserve(values.size + mostPieces);
    const auto append = [&](int32_t column, double value) { newColumns[next] = column, newValues[next++] = value; };

    for (Index i = 0; i < size; newPointers[++i] = next) {
      const int32_t from = pointers[order[i]], to = pointers[order[i] + 1];
      if (i < firstDense) {
        for (int32_t p = from; p < to; p++) append(columnOf(p), values[p]);
        continue;
      }
      const Index start = sources.size(), end = start + to - from;
      sources.resize(end);
      std::iota(sources.begin() + start, sources.end(), from);
      std::sort(sources.begin() + start, sources.end(),
                [&](int32_t p, int32_t q) { return columnOf(p) < columnOf(q); });
      for (Index s = start; s < end; s += kPieceLength) {
        pieces.push_back({s, std::min(end, s + kPieceLength), next});
        append(0, 1);
      }
    }

    const auto startOf = [&](const Piece& piece) { return columnOf(sources[piece.from]); };
    std::stable_sort(pieces.begin(), pieces.end(), [&](auto& a, auto& b) { return startOf(a) < startOf(b); });
    rows = size;
    for (const Piece& piece : pieces) {
      newColumns[piece.reference] = int32_t(rows);
      pieceStarts_.push_back(startOf(piece));
      for (Index s = piece.from; s < piece.to; s++) append(columnOf(sources[s]), values[sources[s]]);
      newPointers[++rows] = next;
    }
  }

  List<int32_t> pieceStarts_;
  Buffer<double> doubles_;
  Buffer<float> floats_;
  double largest_ = 0;
};
