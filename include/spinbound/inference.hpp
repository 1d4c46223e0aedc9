#pragma once

#include <string>
#include <vector>

#include "spinbound/model.hpp"
#include "spinbound/options.hpp"

namespace spinbound {

/// The true value lies between `lower` and `upper`; `estimate` is the best guess within them.
struct Bounds {
  double estimate = 0;
  double lower = 0;
  double upper = 0;
};

/// How a run ended.
struct Report {
  /// False if a limit came first. The result is then still valid, but wider than asked.
  bool reached = true;
  /// If not reached: what stopped the run, and what would help.
  std::string advice;
  /// The engines that gave the result, such as "walk+eliminate".
  std::string method;
  double seconds = 0;
};

struct LogZ : Bounds, Report {};

/// The natural logarithm of the total weight of the states that agree with the pins.
LogZ log_z(const Model& model, const Options& options = {});
/// The same, but frees the model early, which saves a fifth of the memory.
LogZ log_z(Model&& model, const Options& options = {});

struct MarginalQuery {
  /// Labels; every spin if absent.
  std::optional<std::vector<std::string>> spins;
};

struct SpinMarginal : Bounds {
  std::size_t spin = 0;  ///< An index for Model::label.
};

struct Marginals : Report {
  std::vector<SpinMarginal> spins;  ///< P(s = +1), in the order asked for.
};

Marginals marginals(const Model& model, const Options& options = {},
                    const MarginalQuery& query = {});

}  // namespace spinbound
