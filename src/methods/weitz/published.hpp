// The paper's algorithms to the letter. They are here to be studied and compared; `auto` is faster.
#pragma once

#include <memory>

#include "base/runtime/graph_sampler.hpp"
#include "model/problem.hpp"
#include "spinbound/inference.hpp"

namespace spinbound {

/// How far the walks went.
struct Deepening {
  int depth;           ///< Of the last pass.
  double error;        ///< The half-width, or the total-variation distance, that it gave.
  bool is_whole_tree;  ///< Whether no walk is longer.
};

/// Algorithm 2.
std::pair<Bounds, Deepening> weitz_log_z(const Problem& problem, double eps, Run& run);

/// The recursion of both algorithms, on its own.
std::pair<std::vector<SpinMarginal>, Deepening> weitz_marginals(const ModelData& model,
                                                                std::span<const Spin> spins,
                                                                double eps, Run& run);

struct ApproximateSampler {
  std::unique_ptr<GraphSampler> sampler;
  double distance;    ///< Bounds the total-variation distance of a sample from the model.
  bool close_enough;  ///< Whether that is as small as was asked for.
};

/// Algorithm 1.
ApproximateSampler weitz_sampler(const Problem& problem, Run& run);

/// Glauber dynamics for the proved number of steps. Throws InputError if a field is too weak.
ApproximateSampler glauber_sampler(const ModelData& model, const Problem& problem, Run& run);

}  // namespace spinbound
