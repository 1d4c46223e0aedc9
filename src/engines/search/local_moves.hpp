// Moves on one state, in doubles on the true graph. Each leaves a full state, and if the meter
// stops it midway, descent and crossover leave one that is no worse.
#pragma once

#include "base/numeric/random.hpp"
#include "engines/search/meter.hpp"

namespace spinbound {

/// The most work of a descent, in passes over the graph. Few take more than ten, but couplings can
/// be found with which one would take exponentially many.
inline constexpr double kLongestDescent = 50;

/// Flips single spins for as long as that gains, or until a round of flips ends beyond that work.
void descend(const Graph& graph, State& state, Meter& meter);

/// One Metropolis pass, at `temperature` times each spin's temperature_scale().
void metropolis_pass(const Graph& graph, State& state, double temperature, RandomStream& random,
                     Meter& meter);

/// Whether `a` has the greater log weight. False if the meter has stopped.
bool outweighs(const Graph& graph, const State& a, const State& b, Meter& meter);

/// Takes from `donor` whatever is better in it. The spins where two states differ fall into
/// connected clusters, and no edge joins two of them, so each is flipped or not on its own merit
/// and the child is as good as either parent. The same is then tried with the donor negated.
void cross_over(const Graph& graph, State& state, State donor, Meter& meter);

}  // namespace spinbound
