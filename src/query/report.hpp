// Tells the user how a run ended and, if it fell short, what would help. A limit is named only
// where raising it could.
#pragma once

#include "model/graph.hpp"
#include "schedule/outcome.hpp"
#include "spinbound/inference.hpp"

namespace spinbound {

/// A goal that is forecast within this much work is worth a longer time limit.
inline constexpr double kWorkInReach = 3.6e12;

/// How close a result came.
struct Accuracy {
  double half_width;    ///< Of the widest interval.
  double eps;           ///< What was asked for.
  double rounding = 0;  ///< No half-width can be smaller than this.
  bool certain = true;  ///< False if samples went into the bounds.
};

/// What elimination was asked to do, for advice on the memory that it would take.
struct Tables {
  const Graph& graph;      ///< What is left unsolved.
  bool keep_conditionals;  ///< As in PlanLimits.
};

Report make_report(const Outcome& outcome, const Accuracy& accuracy, const Tables& tables,
                   Run& run);

/// For a result that asks for no accuracy.
Report report_unless_stopped(std::string method, const Run& run);

/// The value of Report::method.
std::string methods_of(const Outcome& outcome, const Run& run);

/// For a run of method eliminate that ended with kTooWide: what memory would do, if any would.
std::string advice_on_tables(const Tables& tables, Run& run);

}  // namespace spinbound
