// The settings of the search for good states.
#pragma once

namespace spinbound {

struct SearchTuning {
  double first_passes = 16;        ///< Over the spins, on each level of the first round.
  double most_passes = 30'000;     ///< Past this, more rounds are better than longer ones.
  double generation_passes = 100;  ///< The shortest anneal of offspring that pays.
  double migration_work = 2e7;     ///< Demes pool their states after this much work.
};

}  // namespace spinbound
