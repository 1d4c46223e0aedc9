// Tunings under which a small model takes the paths of a large one.
#pragma once

#include "runtime/tuning.hpp"
#include "support/spec.hpp"

namespace spinbound::testing {

/// Bonds of 1 to 4 and coarse tolerances, and a sweep that goes on however loose it gets.
inline Tuning coarse_sweep_tuning(Rng& rng) {
  Tuning tuning;
  SweepTuning& sweep = tuning.sweep;
  sweep.max_bond = 1 + static_cast<long>(rng() % 4);
  sweep.levels.fill({1e-2, sweep.max_bond});
  sweep.finest_tolerance = rng() % 2 == 0 ? 1e-13 : 1e-2;
  sweep.coarsest_tolerance = 0.1;
  sweep.agreement = sweep.runaway = 1e9;
  return tuning;
}

/// Shrinks every size and count, and skews the rates at random, so that any method can be chosen.
inline Tuning small_tuning(Rng& rng) {
  const auto one_of = [&]<class T>(T first, T second) { return rng() % 2 == 0 ? first : second; };
  Tuning tuning = rng() % 2 == 0 ? Tuning() : coarse_sweep_tuning(rng);
  tuning.sweep.planning_odds = tuning.sweep.round_per_site = one_of(1.0, 6e4);
  tuning.sweep.least_island = 3;
  tuning.sweep.island_margin = 0;
  tuning.sweep.large_position = 4;
  tuning.sweep.quotient_width = one_of(1, 20);
  tuning.rates.table_entry = one_of(0.5, 1e3);
  tuning.rates.tree_node = one_of(20, 2000);
  tuning.rates.dropped_edge = one_of(250.0, 1.0);
  tuning.scheduler.negligible_work = 10;

  WalkTuning& walk = tuning.walk;
  walk.max_depth = one_of(2000, 2);
  walk.nodes_in_cache = 4;
  walk.links_between_polls = 64;
  walk.term_sample = 1;
  walk.costly_pass = 30;
  walk.question_sample = 1;
  walk.first_node_limit = 2;
  walk.last_sample_limit = 100;
  walk.sided_limit = one_of(8.0, 1e9);
  walk.open_leaves_above = one_of(0.0, 8.0);

  EliminationTuning& elimination = tuning.elimination;
  elimination.min_degree_above = elimination.fronts_above = elimination.min_fill_above = 1;
  elimination.min_fill_variants = 2;
  elimination.min_fill_per_arc = one_of(1.0, 1e4);
  elimination.ball_spins = 4;
  elimination.heavy_plan = 2000;
  elimination.series_between_polls = 8;
  elimination.small_graph = 2;
  elimination.cheap_work = elimination.cheap_work_per_spin = one_of(0.0, 180.0);
  elimination.survey_spins = 4;
  elimination.hub_degree = 3;
  elimination.planning_per_arc = one_of(250.0, 1e5);

  CutsetTuning& cutset = tuning.cutset;
  for (CutsetLevel& level : cutset.levels) {
    level.pilot_nodes /= 100;
    level.width /= 6;
    level.cluster = std::min(level.cluster, 2U);
    level.batches /= 12;
    level.reduces &= tuning.rates.tree_node == 20;
  }
  cutset.rehearsed_above = one_of(8U, 100'000U);
  cutset.rehearsal_spins = 6;
  cutset.rehearsal_boundary = 1;
  cutset.longest_first_level = one_of(0.0, 1e9);
  for (int rung = 0; WindowRung & size : tuning.window.rungs) {
    size = {rung / 2, std::size_t{2} * rung, std::size_t{3} * rung, 10.0 * (1 << rung),
            rung % 2 * 2};
    ++rung;
  }
  cutset.fixed_nodes = cutset.nodes_per_spin = 1;
  cutset.walk_first_above = cutset.far_goal = 0;
  cutset.mixture_levels = {{{1, 30, 100}, {2, 100, 300}, {3, 300, 3000}}};

  // Each of the three solvers is made the cheapest in turn.
  SliceTuning& slices = tuning.slices;
  const std::uint64_t solver = rng() % 3;
  tuning.rates.trace_state = solver == 0 ? 0.03 : 1e9;
  tuning.rates.summed_factor = solver == 1 ? 0.08 : 1e9;
  slices.anneal_odds = solver == 2 ? 1 : 1e9;
  slices.trace_spins = one_of(4U, 7U);
  slices.listed_spins = one_of(2U, 5U);
  slices.longest_slice = 1e30;
  slices.narrow_width = 3;
  slices.first_sweeps = slices.most_sweeps = 10;
  slices.bunch_bits = slices.batch_pieces = 2;
  slices.piece_work = one_of(1.0, 1e6);
  slices.short_step = 0;

  tuning.variational.widths = {1, 1, 2, 2, 2, 2, 3, 3, 3};
  tuning.variational.optimum_widths = {1, 2, 3};
  tuning.variational.mean_steps = tuning.variational.descent_steps = 3;
  tuning.variational.cooling_steps = 3;
  tuning.variational.search_per_arc = 1;
  tuning.optimum.first_search = 100;
  tuning.optimum.cut_block = 2;
  return tuning;
}

}  // namespace spinbound::testing
