#include "base/numeric/interval.hpp"

#include <fmt/core.h>

#include <stdexcept>

namespace spinbound {

void throw_contradiction(Interval a, Interval b) {
  throw std::logic_error(
      fmt::format("internal error: the certain intervals [{}, {}] and [{}, {}] do not overlap, so "
                  "no result can be trusted; please report this, with the model and the options",
                  a.lo, a.hi, b.lo, b.hi));
}

}  // namespace spinbound
