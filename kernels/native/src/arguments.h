// Reads JavaScript arguments. Every type, size and index is checked here or with `require`; the loops trust them.
#pragma once
#include <napi.h>

#include <algorithm>
#include <cmath>
#include <string>

#include "loops.h"

inline void require(const Napi::Env& env, bool holds, const char* rule) {
  if (!holds) throw Napi::RangeError::New(env, std::string("native kernel: ") + rule);
}

template <class T>
struct Span {
  T* data;
  Index size;
  T& operator[](Index i) const { return data[i]; }
};

template <class T>
Span<T> readArray(const Napi::Value& value, napi_typedarray_type expected) {
  napi_typedarray_type type;
  size_t length;
  void* data;
  const bool read = napi_get_typedarray_info(value.Env(), value, &type, &length, &data, nullptr, nullptr) == napi_ok;
  require(value.Env(), read && type == expected, "an array has the wrong type");
  return {static_cast<T*>(data), Index(length)};
}

inline Span<double> readDoubles(const Napi::Value& value) { return readArray<double>(value, napi_float64_array); }

inline Span<int32_t> readIndices(const Napi::Value& value) { return readArray<int32_t>(value, napi_int32_array); }

inline double readNumber(const Napi::Value& value) {
  require(value.Env(), value.IsNumber(), "a number is missing");
  return value.As<Napi::Number>().DoubleValue();
}

inline Index readCount(const Napi::Value& value, Index least = 0, Index most = INT32_MAX) {
  const double count = readNumber(value);
  require(value.Env(), count >= least && count <= most && count == std::floor(count), "a count is out of range");
  return Index(count);
}

inline Block readBlock(const Napi::Value& value) {
  require(value.Env(), value.IsObject(), "a block is missing");
  const auto object = value.As<Napi::Object>();
  const Index rows = readCount(object.Get("rows")), columns = readCount(object.Get("columns"));
  const Index stride = readCount(object.Get("stride"), rows);
  const Span<double> data = readDoubles(object.Get("data"));
  require(value.Env(), rows * columns == 0 || (columns - 1) * stride + rows <= data.size, "a block exceeds its array");
  return {data.data, rows, columns, stride};
}

struct Csr {
  Span<int32_t> pointers, columns;
  Span<double> values;
};

inline void checkCsr(const Napi::Env& env, const Csr& matrix, Index size) {
  const auto& [pointers, columns, values] = matrix;
  require(env, pointers.size == size + 1 && columns.size == values.size, "the matrix arrays do not match");
  require(env,
          pointers[0] == 0 && pointers[size] == values.size && std::is_sorted(pointers.data, pointers.data + size + 1),
          "the row pointers are out of order");
  const auto inRange = [&](int32_t index) { return index >= 0 && index < size; };
  require(env, std::all_of(columns.data, columns.data + columns.size, inRange), "a column index is out of range");
}

inline Csr readCsr(const Napi::Value& value, Index size) {
  require(value.Env(), value.IsObject(), "a matrix is missing");
  const auto object = value.As<Napi::Object>();
  const Csr matrix = {readIndices(object.Get("rowPointers")), readIndices(object.Get("columnIndices")),
                      readDoubles(object.Get("values"))};
  checkCsr(value.Env(), matrix, size);
  return matrix;
}
