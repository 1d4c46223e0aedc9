// Every constant of the solvers on which no proof rests: those that tune speed, and a few that say
// when to give up and what to advise. Tests shrink them until a model of 14 spins takes the paths
// of a large one. A constant that carries a proof stands beside its argument instead.
//
// Work is counted, never timed. One unit is about a nanosecond on two cores at 2 GHz.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace spinbound {

/// How far ahead of the present spin, and of its arcs, the loading of clusters asks for memory.
inline constexpr std::size_t kPrefetchSpins = 3000;
inline constexpr std::size_t kPrefetchArcs = 12'000;

/// The work that one of each thing counts as.
struct WorkRates {
  int tree_node = 20;          ///< Making a node of a walk tree. Whole, so that sums are exact.
  int tree_link = 7;           ///< Looking at a neighbour, in a walk tree. Whole too.
  double walk_arc = 16;        ///< Preparing an arc for walks.
  double belief_arc = 3;       ///< One round of belief propagation, on one arc.
  double chain_arc = 2;        ///< One arc in a sweep of Glauber dynamics.
  double chain_spin = 6;       ///< One spin in such a sweep.
  double cluster_arc = 10;     ///< Copying an arc into its cluster.
  double series_arc = 12;      ///< An arc in a series reduction.
  double window_arc = 60;      ///< Ranking one neighbour, for a window.
  double order_arc = 45;       ///< One arc, in building a plan from an order.
  double min_degree_arc = 14;  ///< One look at a neighbour, in the minimum-degree order.
  double min_fill_arc = 3.5;   ///< The same in the minimum-fill order.
  double table_entry = 0.5;    ///< One unit of Plan::work.
  double logarithms = 4;       ///< The factor for tables of logarithms.
  double conditionals = 3;     ///< The factor for keeping the conditionals.
  double backward_pass = 8;    ///< The pass that gives marginals, next to a plain elimination.
  double table_lookup = 15;    ///< Drawing one spin from its table.
  double dropped_edge = 250;   ///< One edge that mini-buckets drop, in one step of descent.
  double cut_arc = 60;         ///< One arc in a minimum cut.
  double cut_hub = 0.5;  ///< There, the square of a degree: a hub is searched again and again.
  double chernoff_interval = 2000;  ///< One confidence interval.
  double frontier_arc = 10;         ///< One arc, in one pass of the search for frontiers.
  double gram_part = 750;       ///< One block and part of a position, in a pass of Gram matrices...
  double gram_entry = 1.5;      ///< ...one entry of its matrix...
  double gram_product = 0.04;   ///< ...and one entry for each state of the bond.
  double sampled_site = 250;    ///< One site, in a trial of the sweep's sampler...
  double sampled_entry = 0.5;   ///< ...and one entry of its tensor.
  double slice = 3000;          ///< Setting one slice up.
  double trace_state = 0.035;   ///< One state of a slice, in a product of three matrices...
  double trace_entry = 3;       ///< ...and one entry of those.
  double summed_factor = 0.08;  ///< One spin that is summed out, in one state of the listed spins.
  double tree_move = 20;        ///< One move in the anneal of a contraction tree.
  double enumerated = 4;        ///< One state in an exhaustive search.
};

struct SchedulerTuning {
  double finisher_share = 8;  ///< The favourite gets this many times the work of any rival...
  double in_sight =
      16;  ///< ...if its goal is within this many times its work, next step included...
  double most_work_per_second = 2e9;  ///< ...and within the time limit at this speed.
  /// Otherwise it gets at least this share of the work of any rival.
  double favourite_share = 1.0 / 3;
  /// A method that cannot finish is dropped once it expects this many times the width in hand.
  double useless_width = 16;
  /// Steps with less work than this say little about a method's forecasts.
  double negligible_work = 1e6;

  // With no time limit, a goal below the rounding error is given up.
  double brief_work = 1e9;  ///< The work before that, if the default goal has been met.
  double long_work = 6e10;  ///< The same if it has not.

  // When to advise raising the time limit.
  double work_in_reach = 3.6e12;       ///< If the goal is forecast within this much work...
  double forecast_range = 1e4;         ///< ...from a width within this factor of it.
  double width_in_reach = 300;         ///< Or if it is within this factor, and trials are left.
  double work_to_judge = 2e9;          ///< Or if less than this was done...
  double work_to_judge_per_arc = 5e3;  ///< ...plus this for each arc.
};

struct WalkTuning {
  int max_depth = 2000;                     ///< Of a stored tree, which recurses.
  float expansion_step = 1.0F / 32;         ///< A pass expands the leaves within this of the first.
  std::uint32_t nodes_in_cache = 4096;      ///< A larger tree forgets what its last pass adds.
  std::size_t links_between_polls = 32768;  ///< About 50 microseconds.

  // Sums of terms, for ln Z.
  std::size_t term_sample = 4096;  ///< With 8 times this many terms, a sample finds the floor.
  double first_tree = 256;         ///< The most nodes in a tree of the first pass.
  double first_pass_nodes = 3e8;   ///< The most that a sample may lead the first pass to take.
  double long_growth = 7;          ///< Of the trees from pass to pass, each of which starts afresh.
  double short_growth = 2.5;       ///< The same when a limit is likely to end the run.
  double tree_slack = 2;     ///< In such a pass, no tree grows by more than this times as much.
  double costly_pass = 5e6;  ///< In nodes. Shorter passes always grow by long_growth.
  double help_ahead =
      3;                ///< A helper's rung is tried once it costs this many times a term's tree...
  int early_rungs = 4;  ///< ...but the first few...
  double early_help_ahead = 12;  ///< ...at this many times.
  double help_stride =
      2;              ///< A term that it has taken waits as if its priority were this much less.
  double aim = 0.97;  ///< The last pass aims at this share of the goal.

  // Rounds of trees, for marginals.
  std::size_t question_sample = 64;  ///< With 16 times this many questions, a sample goes first.
  double easy_share = 0.95;          ///< Of the sample, for a node limit to count as enough.
  double first_node_limit = 32;      ///< Of a tree in the first round.
  double last_sample_limit = 16384;  ///< The sample's trees grow no larger...
  double whole_round_nodes = 2e8;    ///< ...nor so large that a whole round would take this many.
  double sided_limit = 1024;         ///< From this limit on, trees carry guesses.
  double open_leaves_above = 8;  ///< In nodes for each arc: a round above it tabulates its leaves.
  double round_growth = 8;       ///< Of the node limit, from round to round.
  /// A goal this many times below the default is approached by way of the default.
  double marginal_milestone = 500;

  // Samples.
  int pilot_memory_shares = 16;  ///< A pilot gets the memory that a draw has on this many threads.
  double heavy_tail = 5;         ///< A draw is forecast to meet a tree this much above the pilot's.
};

struct EliminationTuning {
  // Plan::work for each spin, above which a rule for the order is worth trying.
  double min_degree_above = 2000;
  double fronts_above = 10'000;
  double min_fill_above = 200'000;

  std::uint32_t min_fill_variants = 12;        ///< Ways of breaking its ties.
  std::uint32_t min_fill_spins = 50'000;       ///< It is not tried on more.
  std::size_t min_fill_lookups = 200'000'000;  ///< It gives up after this many, as at hubs.
  int near_miss = 4;                ///< Other ties change its width by no more than this.
  std::uint32_t ball_spins = 8000;  ///< A graph twice this size is first tested on such a ball.
  double heavy_plan = 3e7;          ///< In Plan::work: a cluster above it gets all the threads.

  double series_between_polls = 1e4;  ///< In spins and arcs; about 100 microseconds.

  std::uint32_t small_graph = 3000;   ///< In spins. Such a graph is planned before all else.
  double cheap_work = 4e7;            ///< Elimination of this much in all is never put off...
  double cheap_work_per_spin = 600;   ///< ...nor of this much for each spin.
  std::uint32_t survey_spins = 1500;  ///< In the ball from which a larger graph's work is guessed.
  int survey_width = 17;              ///< A wider ball is no reason to plan early.
  std::uint32_t hub_degree = 64;  ///< Balls and series reductions stop at a spin with more edges.
  double planning_per_arc = 400;  ///< The forecast work of the quick rules.
  double min_fill_per_arc = 10'000;  ///< The same for minimum fill.
  double planning_odds = 80;         ///< Against a plan, when the survey found none.
  double min_fill_odds = 2;          ///< Against minimum fill paying for itself.
  double partial_odds = 3;  ///< Against one component's elimination making the others easy.
};

/// How much to spend on a cutset before any term is certified.
struct CutsetLevel {
  int belief_rounds = 0;  ///< Of belief propagation, which ranks the spins by how sure they are.
  int range_rounds = 0;   ///< Of FieldRanges, which ranks them better; 0 for none...
  int stages = 1;         ///< ...and how often that starts again, with more spins pinned.
  std::size_t pilot_nodes = 0;  ///< Or of a trial tree for each spin; 0 for none.
  float pilot_trust = 0;        ///< The weight of the trials against the beliefs.
  float pilot_pinned = 0;       ///< The share of spins that the trials take as pinned.
  int pilot_rounds = 1;         ///< How often the trials are repeated on the new ranks.
  double reach = 0;             ///< How many further free spins a free spin should touch...
  double free_share = 0;        ///< ...and the most that may be free.
  std::uint32_t cluster = 0;    ///< The most spins between walls; 0 for no walls.
  int width = 0;                ///< Of the widest table.
  float delay = 6;              ///< See Trimming.
  int batches = 0;              ///< See Trimming.
  bool reduces = false;         ///< See eliminate/series.hpp.
  bool sided = false;           ///< See walk/sided.hpp.
  bool windows = false;         ///< See methods/cutset/windows.hpp.
};

/// A cutset for marginals.
struct MixtureLevel {
  int width;           ///< Of the widest table.
  double pilot_nodes;  ///< Of all the trial trees together.
  double term_nodes;   ///< For bounding the chance that a pin is flipped.
};

struct CutsetTuning {
  /// At the first level the clusters stay small; later they may span the graph. The last but one
  /// suits three dimensions, and the last expanders and spin glasses.
  // clang-format off
  std::array<CutsetLevel, 6> levels{{
    {.belief_rounds = 1,                     .reach = 1.5,  .free_share = 0.60,                  .width = 12,
     .reduces = true},
    {.range_rounds = 2,                      .reach = 2.2,  .free_share = 0.74, .cluster = 250,  .width = 12,
     .reduces = true},
    {.range_rounds = 4,                      .reach = 2.6,  .free_share = 0.86, .cluster = 1200, .width = 13},
    {.belief_rounds = 8, .range_rounds = 12, .reach = 2.65, .free_share = 0.88, .cluster = 5000, .width = 18,
     .windows = true},
    {.belief_rounds = 8, .range_rounds = 36, .stages = 12, .reach = 3.3, .free_share = 0.9, .cluster = 20'000,
     .width = 24, .batches = 100, .sided = true, .windows = true},
    {.belief_rounds = 30, .pilot_nodes = 800, .pilot_trust = 0.6F, .pilot_pinned = 0.15F, .pilot_rounds = 3,
     .reach = 2.6, .free_share = 0.85, .width = 23, .delay = 10, .sided = true, .windows = true},
  }};
  // clang-format on
  /// What `--method walk` does: every spin is pinned.
  CutsetLevel walk_alone{.belief_rounds = 8};

  std::uint32_t rehearsed_above =
      100'000;                           ///< In spins. Such a graph tries the levels on a ball...
  std::uint32_t rehearsal_spins = 5000;  ///< ...of this many spins...
  double rehearsal_boundary = 0.35;      ///< ...if at most this share is on its boundary...
  std::size_t rehearsed_levels = 4;      ///< ...up to this many of them.
  double longest_first_level = 4e9;      ///< In work. A longer one comes after level 0.
  double staged_share = 0.55;            ///< Of the spins, that all stages but the last pin.
  /// Series reduction, which rounds more, is used only if the goal for each spin exceeds this.
  double reduced_above = 1e-12;
  double wall_share = 0.5;  ///< Only this share of the spins, the surest, may stand in a wall.
  int wall_steps = 16;      ///< The grades of sureness that walls tell apart.

  double first_gain = 1.0 / 30;     ///< The first level should leave this share of the rough width.
  double first_odds = 3;            ///< Against the first level being enough.
  double fixed_nodes = 1e4;         ///< A level is forecast to cost this many nodes...
  double nodes_per_spin = 80;       ///< ...and this many for each spin, beside its pilots.
  double nodes_per_round = 0.5;     ///< For each spin: a round of FieldRanges...
  double nodes_per_batch = 10;      ///< ...and a batch of grow_narrow_part().
  double first_level_share = 0.25;  ///< The first level takes only this share of that...
  double weak_level_share = 1.5;    ///< ...and up to this much more where all fields are weak.
  double table_growth = 3;          ///< Of the work of the tables, from level to level.
  double odds = 6;                  ///< Against the next level being the last that is needed...
  double odds_after_no_gain = 24;   ///< ...and the same if this level gained little.
  double walk_first = 2;  ///< The best cutset walks for this many times the next level's work...
  double walk_first_above = 1e6;  ///< ...if that is more than this many nodes...
  double far_goal = 2.5e8;        ///< ...and the goal has been more than this many away...
  double quick_exponent = 1.1;    ///< ...and trees grow by no more than this power of 1 / width.
  /// Longer walks run far over their forecasts, and wait until every level has been tried. In
  /// nodes, and in further nodes for each spin.
  double long_walk = 4e7;
  double long_walk_per_spin = 1e3;
  /// A goal this many times below the default is approached by way of the default.
  double log_z_milestone = 50;

  std::array<MixtureLevel, 3> mixture_levels{{{12, 5e5, 3e6}, {17, 2e6, 2e7}, {22, 8e6, 1e8}}};
  double mixture_tree = 4000;  ///< The most nodes in the trial tree of one spin.
  /// What all levels of a mixture share. Each sets its own pilot_nodes and width.
  CutsetLevel mixture{.belief_rounds = 30,
                      .pilot_trust = 1,
                      .pilot_pinned = 0.1F,
                      .reach = 1e9,
                      .free_share = 0.9,
                      .delay = 10,
                      .sided = true};
  double mixture_nodes_per_spin = 400;  ///< A mixture's forecast work, beside pilots and terms.
  double mixture_odds = 24;             ///< Against a mixture meeting the goal.
  /// In a larger graph some pin is nearly always flipped.
  std::uint32_t mixture_spins = 20'000;
};

struct WindowRung {
  int width;                   ///< Of its widest table.
  std::size_t spins;           ///< The most that it holds.
  std::size_t boundary_nodes;  ///< Of the tree of each spin around it.
  double work;                 ///< A forecast, for both sides of one term.
  int batches = 0;             ///< Of grow_narrow_part(); with 0, the window has no holes.
};

struct WindowTuning {
  std::array<WindowRung, 7> rungs{{{8, 130, 4, 4e5},
                                   {12, 400, 12, 1.7e6},
                                   {15, 700, 30, 4e6},
                                   {16, 800, 30, 1.6e7, 8},
                                   {18, 1000, 50, 6e7, 12},
                                   {20, 1200, 100, 2.4e8, 16},
                                   {22, 1500, 200, 1e9, 24}}};

  // A spin matters as much as its neighbours do, times the decay, times the logistic function of
  // open_below less its firmness. That is linear in its belief.
  double decay = 0.33;
  double open_below = 0.5;
  double opposing_slope = 0.15;  ///< For a spin that leans against the boundary.
  double agreeing_slope = 2.4;   ///< For one that leans with it...
  double agreeing_start = 0.8;   ///< ...from this value on.
};

struct VariationalTuning {
  std::array<int, 9> widths{5, 8, 10, 12, 14, 16, 18, 20, 22};  ///< Of the rungs, for ln Z.
  std::array<int, 3> optimum_widths{2, 8, 14};                  ///< For the best weight.
  double least_gain = 0.85;    ///< A rung is skipped unless it drops less than this of the last's.
  double descent = 1.5e9;      ///< In Plan::work: for all the steps of one bound on one rung.
  double longest_pass = 1e10;  ///< In Plan::work.
  double longest_optimum_pass = 2e8;  ///< The same for the best weight, which takes many passes.
  int mean_steps = 4;                 ///< The most steps of the lower bound on one rung.
  int descent_steps = 40;             ///< The same for the upper bound.
  int cooling_steps = 27;             ///< The same for the best weight.
  double search_per_arc = 2000;  ///< The work of finding the state that the means start from...
  double longest_search = 5e8;   ///< ...and the most in all.
  /// The first width is forecast as this share of the couplings that a spanning tree leaves out.
  double first_loss = 0.01;
  double step_gain = 0.7;  ///< Each later step is forecast to leave this share of the width.
  std::uint32_t min_degree_spins = 200'000;  ///< On more, only front orders choose what to drop.
};

/// How hard the sweep's plain passes compress.
struct PlainLevel {
  double tolerance;
  long bond;
};

struct SweepTuning {
  // Frontiers.
  double widest_shell = 12;  ///< A graph is not tried if a shell holds this many times sqrt(spins).
  double loose_site = 0.4;   ///< What a site adds to the width if no edge joins it to its line.
  double good_cost = 1.3;  ///< For each spin, next to a square lattice. No better order is sought.
  double ordering_passes = 30;  ///< The work of trying one order, in passes over the graph.
  double second_heading =
      8;  ///< Frontiers across the best are kept if they score within this factor.
  double longer_gauge_cost =
      3;                        ///< Up to this cost for each spin, a longer gauge is a last resort.
  double planning_odds = 40;    ///< Against frontiers being found, and of use.
  double planning_passes = 80;  ///< The forecast of that search.

  // Plain passes.
  std::array<PlainLevel, 5> levels{{{1e-4, 6}, {1e-6, 10}, {1e-8, 16}, {1e-9, 32}, {1e-10, 64}}};
  std::size_t last_settling_level = 2;  ///< Those after it only polish an estimate.
  int rounds_per_level = 3;
  double level_growth = 4;     ///< Of the work of a round, from level to level.
  double agreement = 0.1;      ///< They are settled once all layers give ln Z within this.
  double plain_excess = 1e-3;  ///< See PlainRound::excess.
  double warm_coupling = 1;    ///< The first round has beta times the mean |J| just above this...
  double cooling = 1.4;        ///< ...and each later one this many times the beta.
  int fit_rounds = 8;          ///< The most that one gauge is fitted in one step...
  double least_fit_gain = 1;   ///< ...while ln of the exposure falls by this much.
  double polishing_odds = 4;   ///< Against a better estimate being worth its work.

  // Proofs.
  double most_leverage = 27;  ///< Above the exponential of this, rounding alone swamps an envelope.
  long max_bond = 400;
  double widest_cut = 1.2e7;  ///< In entries of Gram matrices. A wider one takes too long to cross.
  double finest_tolerance = 1e-13;  ///< A finer one would keep rounding noise.
  double coarsest_tolerance = 1e-3;
  double outward_share = 0.25;    ///< Of a compression's tolerance, for its first pass.
  double sampling_excess = 0.15;  ///< Of an envelope for samples...
  double loose_excess = 0.7;      ///< ...and of one for ln Z...
  double growth = 1e5;  ///< ...whose last layer adds up to this many times as much as its first.
  double events_growth = 30;  ///< The same for marginals...
  double excess_share = 0.8;  ///< ...where the excess gets this share of the goal.
  double runaway = 100;       ///< An envelope with this excess is given up.
  double refit_above = 0.5;   ///< Its gauge is fitted anew if ln of its norm has grown by this.
  double log_trials = 3;      ///< ln of the most trials that a sample may be proved to take.
  double guess_before = 8;  ///< Marginals are estimated first if the proof is this many rounds off.
  double milestone = 100;  ///< A goal this many times below the default is approached by way of it.

  // Weak islands, for a cutset.
  std::uint32_t least_island = 600;  ///< In spins.
  int island_margin = 6;             ///< In steps, from its core to the pins.
  double island_per_site = 4e5;      ///< The forecast work of sweeping it...
  double island_patience = 8;        ///< ...and how many times that it may take.

  // Ground states. Betas are in units of 1 / the mean |J|.
  double first_beta = 1.45;
  double most_strength = 160;  ///< Beta times the sum of the terms at any one spin.
  double least_best_chance =
      1e-5;                      ///< A proof is tried once the best state has this probability...
  double cooling_leverage = 18;  ///< ...or once ln of the leverage, which grows with beta, is this.
  double guessing_beta = 3.5;    ///< From here on, each round guesses the best state.
  double guessed_chance = 0.01;  ///< For a guess at the best state, what is rarer is ruled out.
  int quotient_width = 20;       ///< Of the elimination of what is left.

  // Work.
  long large_position = 40;      ///< With this many channels, blocks go to different threads.
  double round_per_site = 6e4;   ///< The forecast of the first round, on a square lattice.
  double fit_passes = 1.5;       ///< A fit, in passes of Gram matrices...
  double compress_passes = 1.5;  ///< ...a compression...
  double checked_passes = 4;     ///< ...and one that is checked.
  double envelope_rounds = 0.2;  ///< An envelope, in plain rounds, for each unit of its difficulty.
  double easy_leverage = 3.5;    ///< Where ln of the leverage is this, it takes twice as long.
  double longest_step = 4;       ///< Of an envelope, in plain rounds.
};

struct SliceTuning {
  /// In a graph with 10 spins more than this, larger matrices are quicker, and samples no slower.
  std::uint32_t large_trace_spins = 24;
  std::uint32_t trace_spins = 21;     ///< Of a slice that is solved by three matrices; at most 30.
  std::uint32_t listed_spins = 12;    ///< Of one whose other spins are summed out; at most 20...
  double longest_slice = 2e7;         ///< ...and fewer, if it would take more work than this.
  int narrow_width = 20;              ///< Of one that is eliminated.
  std::size_t most_narrow_held = 30;  ///< The most spins that are held for that...
  std::uint32_t most_narrow_spins = 3000;  ///< ...in a component of at most this many...
  double most_narrow_degree = 16;          ///< ...with at most this mean degree.

  double expected_draws = 16;    ///< The samples that count toward the work of making a sampler.
  double planning_per_arc = 30;  ///< The work of the first step...
  double planning_odds = 100;    ///< ...and the odds against it, on a larger graph than that.

  // Annealing an order.
  std::size_t anneals = 2;  ///< Side by side.
  double first_sweeps = 500;
  double sweeps_growth = 4;  ///< From one try to the next.
  double most_sweeps = 2e5;
  double anneal_odds = 12;  ///< It goes on while a try takes less than 1 / this of the solve.
  double first_beta = 1;
  double last_beta = 16;
  double reanneal_beta = 6;      ///< After each spin that is held, it starts again from here...
  double reanneal_share = 0.15;  ///< ...with this share of the sweeps.

  std::size_t bunch_bits = 11;    ///< The slices are ordered, and bounded, in 2^this bunches.
  double piece_work = 2e6;        ///< A thread takes slices for this much work at a time...
  std::size_t batch_pieces = 64;  ///< ...and the bounds are updated after this many such pieces.
  double steps = 12;              ///< A long solve is forecast in this many steps.
  double short_step = 5e7;        ///< A step may go on to further components for this long.
};

struct SamplingTuning {
  double first_pilot = 4;  ///< A pilot's first step, as a multiple of the least work of a draw.
  /// Against a pilot finishing when its work is doubled: from one that is nearly done to one that
  /// has got nowhere.
  double least_odds = 3;
  double most_odds = 24;
  double serial = 2;  ///< A pilot has one thread, so its work counts this many times.
  // Stages of pins, for ln Z.
  std::uint64_t staging_pilots = 400;  ///< The samples that choose one stage.
  double stage_chance = 0.14;  ///< That a sample matches its pins. exp(-2) takes the fewest in all.
  int staged_width = 20;       ///< The rest is eliminated once it is this narrow.
  double staging_odds = 6;     ///< Against samples being cheap enough.

  double guessed_draw_per_arc = 20;  ///< The work of a draw, until a pilot has finished.
};

struct OptimumTuning {
  double first_search = 1e6;    ///< The work of the first step of the search...
  double longest_search = 5e8;  ///< ...and of the longest.
  /// With no time limit, the search ends when it has done this much work, and ten times what it
  /// took to find its best state.
  double stale_search = 3e10;
  double search_share = 4;  ///< The search gets this many times the work of the upper bound.
  double pruning =
      64;  ///< An exhaustive search is expected to skip all but one state in this many.
  std::size_t cut_block = 16384;  ///< The spins of one block of a minimum cut; a power of two.
};

struct SearchTuning {
  // A spin's temperature is a share, from 0 to 1, of the root of the sum of its squared couplings.
  double hot = 0.7;            ///< Where an anneal of random states starts.
  double warm = 0.37;          ///< Where an anneal of offspring starts, so that they keep traits.
  double cold = 0.1;           ///< Where both turn into a quench.
  double quench_share = 0.05;  ///< The share of an anneal's sweeps from cold down to zero.

  double first_sweeps = 16;    ///< The sweeps on each level of the first round.
  double growth = 2;           ///< Each round has this many times the sweeps of the last.
  double max_sweeps = 30'000;  ///< Past this, more rounds are better than longer ones.

  double founder_share = 0.3;      ///< The share of a level's sweeps for its first generation.
  double generation_sweeps = 100;  ///< The shortest anneal of offspring that pays.
  int max_generations = 30;        ///< By then a population has converged.
  double min_distance = 0.02;      ///< Two members differ in more than this share of the spins.

  double sweeps_per_crossover = 12;  ///< A level offers one member for this many of its sweeps.
  int parents = 32;                  ///< The most members whose agreement makes the blocks.
  double shrink = 0.75;              ///< A quotient has at most this share of its graph's spins.

  int islands = 2;              ///< Searches side by side, and so the most threads that are used.
  double migration_work = 2e7;  ///< Islands pool their states after this much work.
  double stopped_work = 5e7;    ///< The first descent, and pooling, do this much after a stop.

  double spin_cost = 4;   ///< The work at a spin itself, in arcs.
  double sweep_cost = 3;  ///< Nanoseconds for each arc, in a sweep of all replicas.
  double visit_cost = 9;  ///< Nanoseconds for each arc, in a pass over one state.
};

struct TheoryTuning {
  double check_seconds = 2;  ///< Of `check`'s trial, and as much again per million spins.
  std::uint64_t path_steps = 300'000'000;  ///< The search for a weak walk gives up after these.
  double influence_nodes = 4e6;            ///< For one bound on influence...
  double curve_nodes = 1e6;                ///< ...and for each distance of a curve.
};

struct Tuning {
  WorkRates rates;
  SchedulerTuning scheduler;
  WalkTuning walk;
  EliminationTuning elimination;
  CutsetTuning cutset;
  WindowTuning window;
  VariationalTuning variational;
  SweepTuning sweep;
  SliceTuning slices;
  SamplingTuning sampling;
  OptimumTuning optimum;
  SearchTuning search;
  TheoryTuning theory;
};

}  // namespace spinbound
