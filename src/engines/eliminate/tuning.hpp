// The settings of plans and tables.
#pragma once

#include <cstdint>

namespace spinbound {

struct TableTuning {
  double entry_work = 0.5;         ///< Of one unit of Plan::work.
  double dropped_edge_work = 250;  ///< Of one edge that mini-buckets drop, in one step of descent.

  // Plan::work for each spin, above which a rule for the order is worth trying.
  double min_degree_above = 2000;
  double fronts_above = 10'000;
  double min_fill_above = 200'000;

  std::uint32_t min_fill_variants = 12;  ///< Ways of breaking its ties.
  std::uint32_t ball_spins = 8000;    ///< A graph twice this size is first tested on such a ball.
  double heavy_plan = 3e7;            ///< In Plan::work: a cluster above it gets all the threads.
  double series_between_polls = 1e4;  ///< In spins and arcs; about 100 microseconds.
  std::uint32_t hub_degree = 64;  ///< Balls and series reductions stop at a spin with more edges.
  double planning_per_arc = 400;  ///< The forecast work of the quick rules.
};

}  // namespace spinbound
