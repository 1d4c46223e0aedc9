// Splitting as a contender: it looks for a way to split the graph, and then solves the parts.
#pragma once

#include "model/split.hpp"
#include "schedule/scheduler.hpp"

namespace spinbound {

/// The forecast for starting on a part, for each of its spins and arcs.
inline constexpr double kStartArcWork = 400;

/// One way to look for parts.
struct Way {
  std::string_view step;         ///< For the trace. A literal.
  std::function<double()> work;  ///< A forecast; 0 if it is never put off.
  std::function<Parts()> find;   ///< It gives none if it fails.
};

/// For a connected graph: at its cut vertices, or else by pinning at most so many spins.
std::vector<Way> ways_to_cut(AnyTargets targets, std::size_t pins);

/// It tries the ways in order, and keeps to the first that gives parts.
std::unique_ptr<Solver> make_splitter(AnyTargets targets, std::vector<Way> ways, std::size_t pins,
                                      MainScheduler& scheduler);

}  // namespace spinbound
