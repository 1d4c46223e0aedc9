// The one account of the risk that a confidence allows.
//
// Each share is fixed before the samples that it covers are drawn, and those have a seed of their
// own. So whatever leads a method to take one, all bounds hold at once but for the sum of the
// shares.
#pragma once

#include "base/numeric/random.hpp"
#include "methods/scheduler.hpp"

namespace spinbound {

class RiskLedger {
 public:
  explicit RiskLedger(const Run& run) : run_(run) {}

  /// Under `auto` the n-th share is 1 / (n (n + 1)) of the risk, so there is always another. A
  /// method that the user chose has no rival, and gets all of it at once.
  [[nodiscard]] double next_share() const {
    const double risk = 1 - run_.confidence().level;
    const auto n = static_cast<double>(taken_ + 1);
    return run_.is_automatic() ? risk / (n * (n + 1)) : taken_ == 0 ? risk : 0;
  }

  Risk take() {
    const std::uint64_t seed = run_.confidence().seed.value();
    const Risk risk{next_share(),
                    taken_ == 0 ? seed : RandomStream({seed, taken_}, Purpose::kRisks).bits()};
    ++taken_;
    return risk;
  }

 private:
  const Run& run_;           // The outermost.
  std::uint64_t taken_ = 0;  // The shares so far.
};

}  // namespace spinbound
