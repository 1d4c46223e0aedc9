// A rectangle of a matrix that is stored column by column.
#pragma once

namespace spinbound {

template <class Number>
struct BasicView {
  Number* data;
  long rows;
  long columns;
  long stride;  ///< From one column to the next.

  Number& operator()(long row, long column) const { return data[row + stride * column]; }

  [[nodiscard]] BasicView some_rows(long first, long count) const {
    return {data + first, count, columns, stride};
  }
  [[nodiscard]] BasicView some_columns(long first, long count) const {
    return {data + stride * first, rows, count, stride};
  }
  /// Columns `first`, `first + 2^shift`, and so on.
  [[nodiscard]] BasicView every(unsigned shift, long first) const {
    return {data + stride * first, rows, columns >> shift, stride << shift};
  }

  operator BasicView<const double>() const { return {data, rows, columns, stride}; }
};

using View = BasicView<double>;
using ConstView = BasicView<const double>;

}  // namespace spinbound
