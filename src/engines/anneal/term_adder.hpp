// Adds up whole terms in every replica of a batch.
#pragma once

#include "engines/anneal/lanes.hpp"

namespace spinbound {

class TermAdder {
 public:
  /// Adds `size`, which is below 2^25, in the lanes of `plus`, and takes it away in the others.
  void add(Lanes plus, std::int32_t size) {
    if (size == 0) return;
    plus_[count_] = plus;
    sizes_[count_] = size;
    if (++count_ == plus_.size()) flush();
  }

  [[nodiscard]] const LaneSums& sums() {
    flush();
    return sums_;
  }

 private:
  void flush();

  std::array<Lanes, 64> plus_;          // Of the terms that wait...
  std::array<std::int32_t, 64> sizes_;  // ...as are these...
  std::size_t count_ = 0;               // ...of which there are so many.
  LaneSums sums_{};                     // Of the others.
};

}  // namespace spinbound
