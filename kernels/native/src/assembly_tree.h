#pragma once
#include <algorithm>

#include "arguments.h"
#include "memory.h"

// A checked private copy of an Analysis of kernels/types.ts, with each front's children.
struct AssemblyTree {
  AssemblyTree(Value analysis, int threads) {
    const auto read = [&](const char* name) {
      const auto array = readIndices(analysis.field(name));
      return List<int32_t>(array.data, array.data + array.size);
    };
    order = read("order"), firstColumns = read("firstColumns"), parents = read("parents");
    rowPointers = read("rowPointers"), rows = read("rows"), shares = read("shares");
    size = order.size(), fronts = parents.size();
    const auto ascendsTo = [&](const List<int32_t>& pointers, Index last) {
      return !pointers.empty() && pointers[0] == 0 && pointers.back() == last &&
             std::is_sorted(pointers.begin(), pointers.end());
    };
    require(Index(firstColumns.size()) == fronts + 1 && ascendsTo(firstColumns, size), "the columns are out of order");
    require(Index(rowPointers.size()) == fronts + 1 && ascendsTo(rowPointers, rows.size()),
            "the rows are out of order");
    require(shares.size() >= 2 && workers() <= threads && shares.back() <= fronts && ascendsTo(shares, shares.back()),
            "the shares do not fit the threads");
    require(size * workers() <= INT32_MAX, "the matrix is too large");

    places.assign(size, -1);
    for (Index i = 0; i < size; i++) {
      require(order[i] >= 0 && order[i] < size && places[order[i]] < 0, "the order is no permutation");
      places[order[i]] = int32_t(i);
    }
    firstChild.assign(fronts, -1), nextSibling.assign(fronts, -1);
    loads.resize(workers() + 1);
    for (Index f = fronts - 1; f >= 0; f--) {
      const int32_t parent = parents[f];
      require(parent < 0 ? rowPointers[f] == rowPointers[f + 1] : parent > f && parent < fronts, "no such parent");
      require(parent < 0 || ownerOf(parent) == ownerOf(f) || parent >= shares.back(), "a subtree is split");
      for (int32_t p = rowPointers[f], least = firstColumns[f + 1]; p < rowPointers[f + 1]; least = rows[p++] + 1) {
        require(rows[p] >= least && rows[p] < size, "a front's rows are out of order");
      }
      if (parent >= 0) nextSibling[f] = firstChild[parent], firstChild[parent] = int32_t(f);
      const Index columns = firstColumns[f + 1] - firstColumns[f],
                  height = columns + rowPointers[f + 1] - rowPointers[f];
      Load& load = loads[ownerOf(f)];
      load.entries += columns * (2 * height - columns + std::min<Index>(columns, 8)) / 2;
      load.largestFront = std::max(load.largestFront, height);
    }
  }

  int workers() const { return int(shares.size()) - 1; }
  // The shared fronts have the owner workers().
  int ownerOf(Index front) const {
    return int(std::upper_bound(shares.begin(), shares.end(), front) - shares.begin()) - 1;
  }
  Index firstShared() const { return firstColumns[shares.back()]; }

  // Of one owner's fronts, without delayed pivots. The entries are those of whole strips.
  struct Load {
    Index entries, largestFront;
  };

  Index size, fronts;
  std::vector<Load> loads;
  List<int32_t> order, places, firstColumns, parents, rowPointers, rows, shares, firstChild, nextSibling;
};

// The lower triangle of a symmetric CSR matrix by columns, in the order of an assembly tree.
struct LowerTriangle {
  // Without a matrix it is the identity.
  LowerTriangle(Value matrix, const AssemblyTree& tree) : pointers(tree.size + 1) {
    if (matrix.isUndefined()) {
      for (Index j = 0; j < tree.size; j++) rows.push_back(int32_t(j)), values.push_back(1), pointers[j + 1] = j + 1;
      return;
    }
    const Csr csr = readCsr(matrix, tree.size);
    rows.resize(csr.values.size / 2 + tree.size + 1), values.resize(rows.size());
    Index next = 0;
    for (Index j = 0; j < tree.size; pointers[++j] = next) {
      for (Index p = csr.pointers[tree.order[j]], end = csr.pointers[tree.order[j] + 1]; p < end; p++) {
        require(next < Index(rows.size()), "the matrix is not symmetric");
        rows[next] = tree.places[csr.columns[p]], values[next] = csr.values[p];
        next += rows[next] >= j;
      }
    }
  }

  List<Index> pointers;
  List<int32_t> rows;
  List<double> values;
};
