// Tunings under which a small model takes the paths of a large one.
#pragma once

#include "base/runtime/tuning.hpp"
#include "engines/anneal/tuning.hpp"
#include "engines/dense/tuning.hpp"
#include "engines/eliminate/tuning.hpp"
#include "engines/flow/tuning.hpp"
#include "engines/sweep/tuning.hpp"
#include "engines/walk/tuning.hpp"
#include "methods/anneal/tuning.hpp"
#include "methods/cutset/tuning.hpp"
#include "methods/eliminate/tuning.hpp"
#include "methods/mini-buckets/tuning.hpp"
#include "methods/pfaffian/tuning.hpp"
#include "methods/search/tuning.hpp"
#include "methods/slices/tuning.hpp"
#include "methods/sweep/tuning.hpp"
#include "methods/walk/tuning.hpp"
#include "query/near_best/tuning.hpp"
#include "schedule/tuning.hpp"
#include "support/spec.hpp"

namespace spinbound::testing {

/// Bonds of 1 to 4 and coarse tolerances, and a sweep that goes on however loose it gets.
inline Tuning coarse_sweep_tuning(Rng& rng) {
  Tuning tuning;
  SweepTuning& sweep = tuning.change<SweepTuning>();
  sweep.max_bond = 1 + static_cast<long>(rng() % 4);
  sweep.levels.fill({1e-2, sweep.max_bond});
  sweep.finest_tolerance = rng() % 2 == 0 ? 1e-13 : 1e-2;
  sweep.coarsest_tolerance = 0.1;
  sweep.agreement = sweep.runaway = 1e9;
  sweep.halfway_layers = rng() % 2 == 0 ? 3 : 12;
  sweep.refit_above = rng() % 2 == 0 ? 0.5 : -kInfinity;
  return tuning;
}

/// Shrinks every size and count, and skews the rates at random, so that any method can be chosen.
inline Tuning small_tuning(Rng& rng) {
  const auto one_of = [&]<class T>(T first, T second) { return rng() % 2 == 0 ? first : second; };
  Tuning tuning = rng() % 2 == 0 ? Tuning() : coarse_sweep_tuning(rng);
  tuning.change<SweepStepTuning>().planning_odds = tuning.change<SweepTuning>().round_per_site =
      one_of(1.0, 6e4);
  tuning.change<CutsetTuning>().least_island = 3;
  tuning.change<CutsetTuning>().island_margin = 0;
  tuning.change<SweepTuning>().large_position = 4;
  tuning.change<SweepStepTuning>().tied_rounds = one_of(0.0, 8.0);
  tuning.change<TableTuning>().entry_work = one_of(0.5, 1e3);
  tuning.change<WalkTuning>().node_work = one_of(20, 2000);
  tuning.change<TableTuning>().dropped_edge_work = one_of(250.0, 1.0);

  tuning.change<KernelTuning>().dense_degree = one_of(12.0, 0.0);
  tuning.change<AnnealTuning>() = {
      .good_states = one_of(32U, 2U), .least_check_work = 1e6, .clusters_above = 0};

  WalkTuning& walk = tuning.change<WalkTuning>();
  walk.max_depth = one_of(2000, 2);
  walk.nodes_in_cache = 4;
  walk.grove_trees = 3;
  walk.grove_nodes = one_of(30U, 3000U);
  walk.links_between_polls = 64;
  walk.pilot_terms = 1;
  walk.costly_pass = 30;

  RoundTuning& rounds = tuning.change<RoundTuning>();
  rounds.pilot_questions = 1;
  rounds.first_node_limit = 2;
  rounds.last_pilot_limit = 100;
  rounds.sided_limit = one_of(8.0, 1e9);
  rounds.grove_below = one_of(0.0, 1e9);
  rounds.open_leaves_above = one_of(0.0, 8.0);

  TableTuning& tables = tuning.change<TableTuning>();
  EliminationTuning& elimination = tuning.change<EliminationTuning>();
  tables.min_degree_above = tables.fronts_above = tables.min_fill_above = 1;
  tables.min_fill_variants = 2;
  elimination.min_fill_per_arc = one_of(1.0, 1e4);
  tables.ball_spins = 4;
  tables.heavy_plan = 2000;
  tables.series_between_polls = 8;
  elimination.small_graph = 2;
  elimination.cheap_work = elimination.cheap_work_per_spin = one_of(0.0, 180.0);
  elimination.pilot_spins = 4;
  tables.hub_degree = 3;
  tables.planning_per_arc = one_of(250.0, 1e5);

  CutsetTuning& cutset = tuning.change<CutsetTuning>();
  for (CutsetLevel& level : cutset.levels) {
    level.ranking.pilot_nodes /= 100;
    level.table_width /= 6;
    level.cluster = std::min(level.cluster, 2U);
    level.batches /= 12;
    level.reduces &= tuning.change<WalkTuning>().node_work == 20;
  }
  cutset.piloted_above = one_of(8U, 100'000U);
  cutset.pilot_spins = 6;
  cutset.wall_block = 5;
  cutset.pilot_boundary = 1;
  cutset.longest_first_level = one_of(0.0, 1e9);
  for (int rung = 0; WindowRung & size : tuning.change<CutsetTuning>().window_rungs) {
    size = {rung / 2, std::size_t{2} * rung, std::size_t{3} * rung, 10.0 * (1 << rung),
            rung % 2 * 2};
    ++rung;
  }
  cutset.fixed_nodes = cutset.nodes_per_spin = 1;
  cutset.mixture_levels = {{{1, 30, 100}, {2, 100, 300}, {3, 300, 3000}}};

  // Each of the three solvers is made the cheapest in turn.
  SliceTuning& slices = tuning.change<SliceTuning>();
  const std::uint64_t solver = rng() % 3;
  tuning.change<DenseTuning>().trace_state_work = solver == 0 ? 0.03 : 1e9;
  tuning.change<DenseTuning>().summed_factor_work = solver == 1 ? 0.08 : 1e9;
  slices.anneal_odds = solver == 2 ? 1 : 1e9;
  slices.trace_spins = one_of(4U, 7U);
  slices.listed_spins = one_of(2U, 5U);
  slices.longest_slice = 1e30;
  slices.narrow_width = 3;
  slices.first_anneal = slices.longest_anneal = 10;
  slices.bunch_bits = slices.batch_pieces = 2;
  slices.piece_work = one_of(1.0, 1e6);
  slices.short_step = 0;

  tuning.change<RungTuning>().widths = {1, 1, 2, 2, 2, 2, 3, 3, 3};
  tuning.change<RungTuning>().optimum_widths = {1, 2, 3};
  tuning.change<RungTuning>().mean_steps = tuning.change<RungTuning>().descent_steps = 3;
  tuning.change<RungTuning>().cooling_steps = 3;
  tuning.change<RungTuning>().search_per_arc = 1;
  tuning.change<SearchStepTuning>().first_step = 100;
  tuning.change<FlowTuning>() = {.block_spins = 2, .tree_arcs = one_of(0.0, 48.0)};
  tuning.change<PfaffianTuning>() = {.embedding_odds = 1, .first_bits = 0, .tied_work = 0};

  SchedulerTuning& scheduler = tuning.change<SchedulerTuning>();
  scheduler.few_parts = one_of(1U, 32U);
  scheduler.small_part = one_of(2U, 3000U);
  scheduler.splitting_odds = one_of(1.0, 1e6);
  scheduler.least_hub = 4;
  scheduler.least_side = 2;
  scheduler.patience_per_arc = one_of(0.0, 1e5);
  scheduler.weight_width = 0.04;
  scheduler.first_pass = 1e4;
  scheduler.first_pass_per_arc = 0;

  tuning.change<LowStatesTuning>() = {.most_cheap_work = 0, .most_width = 2};
  return tuning;
}

}  // namespace spinbound::testing
