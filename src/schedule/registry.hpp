// Every method, and what it can give. A new method is one folder in src/methods, one value of
// `Method`, and one line in registry.cpp.
#pragma once

#include <functional>
#include <vector>

#include "methods/solver.hpp"
#include "targets/all.hpp"

namespace spinbound {

/// A method that may take part in a run.
struct Contender {
  std::string_view name;  ///< A literal.
  /// Called at the start, and again whenever the graph has changed. It may return null.
  std::function<std::unique_ptr<Solver>()> make;
};

/// Those that the run's method calls for: all that can serve these targets, for Method::automatic.
/// Throws InputError if the chosen one cannot.
template <class SomeTargets>
std::vector<Contender> contenders_for(SomeTargets& targets, Run& run);

/// Throws InputError unless the run's method is one of those that can compute `what`.
void require_method(const Run& run, std::string_view what, const std::vector<Method>& able);

}  // namespace spinbound
