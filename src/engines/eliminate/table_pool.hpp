// Recycles tables by size. A fresh large table costs more in page faults than filling it does, and
// a fresh small one more in the allocator.
#pragma once

#include <array>
#include <vector>

#include "engines/eliminate/kernels.hpp"
#include "engines/eliminate/plan.hpp"

namespace spinbound {

class TablePool {
 public:
  /// A table over `bits` spins. Its entries are not set; its padding is readable.
  double* take(std::size_t bits) {
    Shelf& shelf = shelves_[bits];
    if (shelf.free.empty()) {
      const std::size_t size = std::size_t{1} << bits;
      Buffer<double>& table = shelf.all.emplace_back(size + kTablePadding);
      std::fill_n(&table[size], kTablePadding, 0.0);
      return table.data();
    }
    double* table = shelf.free.back();
    shelf.free.pop_back();
    return table;
  }

  void give_back(double* table, std::size_t bits) { shelves_[bits].free.push_back(table); }

  /// Frees every table, also those that are still out.
  void clear() { shelves_ = {}; }

 private:
  struct Shelf {
    std::vector<Buffer<double>> all;
    std::vector<double*> free;
  };
  std::array<Shelf, kMaxWidth + 1> shelves_;
};

}  // namespace spinbound
