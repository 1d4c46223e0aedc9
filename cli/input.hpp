// From the options to the model that they describe.
#pragma once

#include "settings.hpp"

namespace spinbound::cli {

/// One seed serves all that is random in a run. If none was given, one is picked, and reported when
/// it is first needed: even when quiet, since without it the run cannot be repeated.
class Seed {
 public:
  explicit Seed(const Settings& settings) : seed_(settings.seed) {}
  std::uint64_t get();
  /// The seed, if it was given or has been picked.
  [[nodiscard]] std::optional<std::uint64_t> known() const { return seed_; }

 private:
  std::optional<std::uint64_t> seed_;
};

/// Reads the model and applies --pin.
Model load_model(const Settings& settings, Seed& seed);

void refuse_overwriting_input(const Settings& settings);

}  // namespace spinbound::cli
