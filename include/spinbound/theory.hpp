// The results of Helmuth, Lee, Perkins, Ravichandran and Wu, applied to one model. See
// docs/theory.md. All of it is about the free spins, with beta applied and pins folded into fields.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "spinbound/inference.hpp"

namespace spinbound {

struct Check : Report {
  std::size_t spins = 0;
  std::size_t edges = 0;
  std::size_t max_degree = 0;
  double mean_degree = 0;
  double max_coupling = 0;

  /// M is the most that its neighbours can move a spin's marginal.
  double max_m = 0;
  double mean_m = 0;
  double h0 = 0;  ///< A field below this in size is weak.
  double weak_share = 0;
  std::size_t largest_weak_island = 0;
  double theorem_field_sd = 0;  ///< The Gaussian deviation that the main theorem asks for.

  /// Whether every self-avoiding walk of `path_length` spins is at least half strong. Absent if a
  /// limit stopped the search.
  std::optional<bool> path_condition;
  int path_length = 0;

  double growth_rate = 0;                      ///< Of the walk tree, for each step; an estimate.
  std::vector<std::size_t> high_degree_spins;  ///< Over twice the mean degree, largest first.

  double uniform_h0 = 0;  ///< The size that the uniformly-large-field theorem asks of every field.
  /// If they all have it: the steps of Glauber dynamics that come within eps of the distribution.
  std::optional<std::uint64_t> glauber_steps;

  double pilot_half_width = 0;  ///< Of ln Z, in a pilot: a run of a few seconds.
  std::string recommendation;
};

Check check(const Model& model, const Options& options = {});

/// Upper bounds on a total-variation distance.
struct InfluenceBound {
  double upper = 1;        ///< The least of those below, and of any at a shorter distance.
  double percolation = 1;  ///< By disagreement percolation.
  double walk = 1;         ///< By the walk tree.
};

struct Influence : InfluenceBound, Report {
  /// Only when `from` is empty: entry i is for all the spins at distance i + 1 from `to`, and the
  /// bounds above repeat the last entry.
  std::vector<InfluenceBound> curve;
};

/// Bounds how far any change of the spins `from` can move the joint distribution of the spins `to`.
Influence influence(const Model& model, const Options& options,
                    const std::vector<std::string>& from, const std::vector<std::string>& to);

}  // namespace spinbound
