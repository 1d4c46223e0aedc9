#pragma once

#include <fmt/format.h>

#include <optional>
#include <string>

#include "base/numeric/interval.hpp"
#include "base/runtime/run.hpp"

namespace spinbound {

/// How the work on some targets ended.
struct Outcome {
  Ending ending = Ending::kReached;
  std::string methods;  ///< The names of those that gave the result, joined by '+'.
  /// The least work that any method last forecast to reach the goal...
  double work_to_goal = kInfinity;
  bool is_firm = false;  ///< ...and whether that is within a few steps, and so a firm figure.
  /// Whether some method still had something new to try.
  bool has_untried_steps = false;
  /// Whether so little was done that the forecasts tell nothing.
  bool is_too_early = false;
  /// Whether some method dropped out for lack of memory.
  bool was_short_of_memory = false;
  std::optional<int> depth;  ///< See Targets::depth.

  /// Adds a method's name, unless it is there.
  void credit(std::string_view name) {
    if (fmt::format("+{}+", methods).find(fmt::format("+{}+", name)) != std::string::npos) return;
    if (!methods.empty()) methods += '+';
    methods += name;
  }

  /// Takes over the methods of the work on some part, and its lack of memory.
  void take_in(const Outcome& part) {
    was_short_of_memory |= part.was_short_of_memory;
    for (std::string_view rest = part.methods; !rest.empty();) {
      const std::string_view name = rest.substr(0, rest.find('+'));
      credit(name);
      rest.remove_prefix(std::min(name.size() + 1, rest.size()));
    }
  }
};

}  // namespace spinbound
