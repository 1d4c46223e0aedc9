// The constants of the search for a best state. They change how soon a good state is found, and
// never whether a result is valid.
#pragma once

namespace spinbound {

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

}  // namespace spinbound
