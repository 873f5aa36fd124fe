#pragma once
#include <array>
#include <utility>

#include "arguments.h"
#include "memory.h"

// Rows of a matrix in groups of kGroupRows, with the terms that RowGroup describes.
struct RowGroups {
  // Takes the first `count` groups of the rows in `order`. `place` is its inverse.
  void fill(const Csr& csr, const List<int32_t>& order, const List<int32_t>& place, Index count, int leastSharing) {
    columns.reserve(csr.values.size * 3 / 2), values.reserve(csr.values.size * 3 / 2);
    groups.resize(count);
    List<std::array<int32_t, kGroupRows>> lastSeen(place.size() + kGroupRows);
    for (Index g = 0; g < count; g++) {
      for (int r = 0; r < kGroupRows; r++) {
        const int32_t row = order[g * kGroupRows + r], from = csr.pointers[row];
        lengths_[r] = csr.pointers[row + 1] - from;
        for (int32_t i = 0; i < lengths_[r]; i++) {
          rows_[r][i] = {csr.values[from + i], place[csr.columns[from + i]]};
          lastSeen[rows_[r][i].column][r] = i;
        }
      }
      const auto find = [&](int r, int32_t column) {
        const int32_t i = lastSeen[column][r];
        return i < lengths_[r] && rows_[r][i].column == column ? &rows_[r][i] : nullptr;
      };
      const bool isShort = lengths_[0] < kShortRow;
      groups[g] = {columns.size(), values.size(), takeDiagonals(find),
                   takeColumns(find, isShort ? kGroupRows : leastSharing)};
      dropTaken();
      if (!isShort) groups[g].sharedValues = takeValues();
      takeRest(groups[g], g * kGroupRows);
    }
  }

  List<RowGroup> groups;
  Stack<int32_t> columns;
  Stack<double> values;

 private:
  static constexpr int32_t kTaken = -1;
  // In shorter rows, a few chance matches would cost more in mispredicted branches than they save.
  static constexpr int32_t kShortRow = 24;

  static constexpr size_t kMostStencilValues = 16;

  struct Entry {
    double value;
    int32_t column;
  };

  template <class Find>
  int16_t takeDiagonals(Find find) {
    int16_t count = 0;
    for (Entry* first = rows_[0]; first < rows_[0] + lengths_[0]; first++) {
      Entry* run[kGroupRows] = {first};
      int r = 1;
      while (r < kGroupRows && (run[r] = find(r, first->column + r)) && run[r]->value == first->value) r++;
      if (r < kGroupRows) continue;
      *columns.push(1) = first->column, *values.push(1) = first->value, count++;
      for (Entry* entry : run) entry->column = kTaken;
      if (stencil_.size() < kMostStencilValues && !std::count(stencil_.begin(), stencil_.end(), first->value))
        stencil_.push_back(first->value);
    }
    return count;
  }

  template <class Find>
  int16_t takeColumns(Find find, int leastSharing) {
    int16_t count = 0;
    for (int top = 0; top + leastSharing <= kGroupRows; top++) {
      for (Entry* first = rows_[top]; first < rows_[top] + lengths_[top]; first++) {
        if (first->column == kTaken) continue;
        Entry* run[kGroupRows] = {};
        int sharing = 1;
        run[top] = first;
        for (int r = top + 1; r < kGroupRows; r++) sharing += (run[r] = find(r, first->column)) != nullptr;
        if (sharing < leastSharing) continue;
        *columns.push(1) = first->column, count++;
        double* own = values.push(kGroupRows);
        for (int r = 0; r < kGroupRows; r++) {
          own[r] = run[r] ? run[r]->value : 0;
          if (run[r]) run[r]->column = kTaken;
        }
      }
    }
    return count;
  }

  void dropTaken() {
    const auto isTaken = [](const Entry& entry) { return entry.column == kTaken; };
    for (int r = 0; r < kGroupRows; r++)
      lengths_[r] = int32_t(std::remove_if(rows_[r], rows_[r] + lengths_[r], isTaken) - rows_[r]);
  }

  int16_t takeValues() {
    int16_t count = 0;
    for (const double value : stencil_) {
      for (int32_t next[kGroupRows] = {};; count++) {
        int sharing = 0;
        for (int r = 0; r < kGroupRows; r++) {
          while (next[r] < lengths_[r] && rows_[r][next[r]].value != value) next[r]++;
          sharing += next[r] < lengths_[r];
        }
        if (sharing < 2) break;
        *values.push(1) = value;
        for (int r = 0; r < kGroupRows; r++)
          *columns.push(1) = next[r] < lengths_[r] ? std::exchange(rows_[r][next[r]++].column, kTaken) : kNoColumn;
      }
    }
    dropTaken();
    return count;
  }

  // The zeros go on the diagonal.
  void takeRest(RowGroup& group, Index firstRow) {
    std::copy_n(lengths_, kGroupRows, group.rest);
    const int count = group.longestRest = *std::max_element(group.rest, group.rest + kGroupRows);
    int32_t* ownColumns = columns.push(count * kGroupRows);
    double* ownValues = values.push(count * kGroupRows);
    for (int32_t i = 0; i < count; i++) {
      for (int r = 0; r < kGroupRows; r++) {
        const Entry entry = i < group.rest[r] ? rows_[r][i] : Entry{0, int32_t(firstRow + r)};
        *ownColumns++ = entry.column, *ownValues++ = entry.value;
      }
    }
  }

  // The first values that diagonals have had.
  std::vector<double> stencil_;
  // Of the group in hand.
  Entry rows_[kGroupRows][kPieceLength];
  int32_t lengths_[kGroupRows];
};
