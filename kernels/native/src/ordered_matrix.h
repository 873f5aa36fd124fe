#pragma once
#include <algorithm>
#include <vector>

#include "arguments.h"
#include "memory.h"

// A checked private copy of a CSR matrix, with row and column order[i] moved to place i.
class OrderedMatrix {
 public:
  OrderedMatrix(Napi::Env env, Span<int32_t> pointers, Span<int32_t> columns, Span<double> values, Span<int32_t> order)
      : size(order.size), entries(values.size) {
    require(env, pointers.size == size + 1 && columns.size == entries && pointers[0] == 0 && pointers[size] == entries,
            "the matrix arrays do not match");
    require(env, std::is_sorted(pointers.data, pointers.data + size + 1), "the row pointers decrease");
    place.assign(size, -1);
    for (Index i = 0; i < size; i++) {
      require(env, order[i] >= 0 && order[i] < size && place[order[i]] < 0, "the order is no permutation");
      place[order[i]] = int32_t(i);
    }
    int32_t *newPointers = rowPointers.reserve(size + 1), *newColumns = columnIndices.reserve(entries);
    double* newValues = doubles_.reserve(entries);
    int32_t next = newPointers[0] = 0;
    for (Index i = 0; i < size; i++) {
      for (Index p = pointers[order[i]]; p < pointers[order[i] + 1]; p++, next++) {
        require(env, columns[p] >= 0 && columns[p] < size, "a column index is out of range");
        newColumns[next] = place[columns[p]];
        newValues[next] = values[p];
        largest_ = std::max(largest_, std::abs(values[p]));
      }
      newPointers[i + 1] = next;
    }
  }

  // The floats are the entries divided by unit(true), which keeps them in range.
  const void* values(bool single) {
    if (!single) return doubles_.data();
    if (!floats_.data()) {
      float* floats = floats_.reserve(entries);
      for (Index p = 0; p < entries; p++) floats[p] = float(doubles_.data()[p] / unit(true));
    }
    return floats_.data();
  }

  double unit(bool single) const { return single && largest_ > 0 ? largest_ : 1; }

  // Edges of `parts` row ranges of equal work, where a row costs as much as four entries.
  std::vector<Index> balancedRows(int parts) const {
    std::vector<Index> edges(parts + 1, size);
    const int32_t* pointers = rowPointers.data();
    for (int part = 0; part < parts; part++) {
      const Index work = (entries + 4 * size) * part / parts;
      const auto isBefore = [&](const int32_t& pointer) { return pointer + 4 * (&pointer - pointers) < work; };
      edges[part] = std::partition_point(pointers, pointers + size, isBefore) - pointers;
    }
    return edges;
  }

  const Index size, entries;
  std::vector<int32_t> place;
  Buffer<int32_t> rowPointers, columnIndices;

 private:
  Buffer<double> doubles_;
  Buffer<float> floats_;
  double largest_ = 0;
};
